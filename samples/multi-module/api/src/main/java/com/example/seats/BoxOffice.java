package com.example.seats;

import dev.txweave.Transactional;
import java.sql.SQLException;

public interface BoxOffice {

    /** Books all the seats or none. The annotation reaches every implementation, in any module that is woven. */
    @Transactional
    void book(String... seats) throws SQLException;
}

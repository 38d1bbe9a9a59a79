package com.example.shop;

import java.sql.SQLException;
import java.sql.Statement;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.ConnectionCallback;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

/** Two mistakes that Spring alone turns into wrong data. Nothing here is imported from txweave. */
@Service
public class Shop {
    private final JdbcTemplate jdbc;

    Shop(JdbcTemplate jdbc) {
        this.jdbc = jdbc;
    }

    /** No proxy sees this call, so in Spring alone a sale stays on the books although the stock refused it. */
    public void order(String item, int units) {
        sell(item, units);
    }

    @Transactional
    public void sell(String item, int units) {
        jdbc.update("insert into sale values (?, ?)", item, units);
        jdbc.update("update stock set units = units - ? where item = ?", units, item);
    }

    /** The swallowed error has undone the sale. Spring alone commits the rest, and returns as if all were well. */
    @Transactional
    public void sellWithGift(String item) {
        jdbc.update("insert into sale values (?, 1)", item);
        try {
            addGiftTheOldWay();
        } catch (DataAccessException expected) {
            // The gift is only a courtesy.
        }
        jdbc.update("update stock set units = units - 1 where item = ?", item);
    }

    /** Code from before there were managed transactions, which cleans up after itself. */
    private void addGiftTheOldWay() {
        jdbc.execute((ConnectionCallback<Integer>) connection -> {
            try (Statement sql = connection.createStatement()) {
                return sql.executeUpdate("update stock set units = units - 3 where item = 'cups'");
            } catch (SQLException outOfStock) {
                connection.rollback();
                throw outOfStock;
            }
        });
    }

    public String books() {
        return jdbc.queryForObject("select coalesce(sum(units), 0) from sale", Integer.class) + " sold, "
                + jdbc.queryForObject("select sum(units) from stock", Integer.class) + " in stock";
    }
}

package com.example.shop;

import dev.txweave.Transactional;

public interface OrderService {

    @Transactional
    void place(String order);
}

package com.example.shop;

final class Orders implements Journal.Desk {

    @Override
    public void place(String order) {
        Journal.book(order);
    }
}

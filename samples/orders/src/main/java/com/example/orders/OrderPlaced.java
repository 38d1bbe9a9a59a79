package com.example.orders;

/** Published inside the transaction. Subscribers get it only once the order is committed. */
public record OrderPlaced(long orderId, String customer) {}

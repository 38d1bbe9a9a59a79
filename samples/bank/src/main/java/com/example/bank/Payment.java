package com.example.bank;

/** One item of a batch. */
public record Payment(String to, int amount) {}

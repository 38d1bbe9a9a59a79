package dev.txweave.boot.suite.shop;

import org.springframework.boot.autoconfigure.SpringBootApplication;

/** An ordinary application, with each data library that Boot configures. */
@SpringBootApplication
public class Shop {}

package dev.txweave.boot.suite.shop;

import org.springframework.data.repository.CrudRepository;

public interface Items extends CrudRepository<Item, String> {}

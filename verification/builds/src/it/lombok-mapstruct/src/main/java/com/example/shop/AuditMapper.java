package com.example.shop;

import dev.txweave.Propagation;
import dev.txweave.Transactional;
import lombok.Data;
import lombok.Value;
import org.mapstruct.AfterMapping;
import org.mapstruct.Mapper;

/** The audit row outlives a refusal only if the class that MapStruct generates is woven. */
@Mapper
public interface AuditMapper {

    @Transactional(propagation = Propagation.REQUIRES_NEW)
    Order audited(Request request);

    @AfterMapping
    default void audit(Request request) {
        Journal.write("audit " + request.getName());
    }

    @Value
    class Request {
        String name;
    }

    @Data
    class Order {
        private String name;
    }
}

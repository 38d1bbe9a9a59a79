package com.example.shop;

import dev.txweave.Transactional;
import lombok.Getter;
import lombok.SneakyThrows;
import lombok.ToString;
import org.mapstruct.factory.Mappers;

/** The annotation on the class meets methods that Lombok adds. */
@Transactional
@ToString
final class Orders implements Journal.Desk {
    @Getter
    private final AuditMapper mapper = Mappers.getMapper(AuditMapper.class);

    @Override
    @SneakyThrows
    public void place(String order) {
        String parameter =
                Orders.class.getMethod("place", String.class).getParameters()[0].getName();
        if (!parameter.equals("order")) {
            throw new AssertionError("Weaving lost the parameter's name: " + parameter);
        }
        Journal.book(getMapper().audited(new AuditMapper.Request(order)).getName());
    }
}

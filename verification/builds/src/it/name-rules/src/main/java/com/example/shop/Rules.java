package com.example.shop;

import dev.txweave.TransactionDefinition;
import dev.txweave.aspects.NameRulesAspect;
import dev.txweave.weaving.NameRules;
import org.aspectj.lang.annotation.Aspect;
import org.aspectj.lang.annotation.Pointcut;

@Aspect
public class Rules extends NameRulesAspect {

    @Pointcut("within(com.example.shop.Orders)")
    public void scope() {}

    @Override
    protected NameRules rules() {
        return NameRules.builder().rule("place", TransactionDefinition.DEFAULT).build();
    }
}

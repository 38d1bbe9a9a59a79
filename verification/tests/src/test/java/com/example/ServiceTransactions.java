package com.example;

import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import dev.txweave.aspects.NameRulesAspect;
import dev.txweave.weaving.NameRules;
import org.aspectj.lang.annotation.Aspect;
import org.aspectj.lang.annotation.Pointcut;

// docs:begin name-rules
@Aspect
public class ServiceTransactions extends NameRulesAspect {

    @Pointcut("within(com.example.service..*)")
    public void scope() {}

    @Override
    protected NameRules rules() {
        var readOnly = TransactionDefinition.builder().readOnly(true);
        var apart = TransactionDefinition.builder().propagation(Propagation.REQUIRES_NEW);
        return NameRules.builder()
                .rule("get*", readOnly.build())
                .rule("on*Event", apart.build())
                .rule("*", TransactionDefinition.DEFAULT)
                .build();
    }
}
// docs:end

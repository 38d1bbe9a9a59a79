package com.example;

import static dev.txweave.verification.weaving.Database.write;

import org.aspectj.lang.ProceedingJoinPoint;
import org.aspectj.lang.annotation.Around;
import org.aspectj.lang.annotation.Aspect;

/** {@link Order} puts this inside the transaction. */
@Aspect
public class Auditing {
    @Around("execution(* dev.txweave.verification.weaving.PrecedenceTest.Service.run())")
    public Object around(ProceedingJoinPoint call) throws Throwable {
        write("inside");
        return call.proceed();
    }
}

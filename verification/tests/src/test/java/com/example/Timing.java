package com.example;

import static dev.txweave.verification.weaving.Database.write;

import org.aspectj.lang.ProceedingJoinPoint;
import org.aspectj.lang.annotation.Around;
import org.aspectj.lang.annotation.Aspect;

/** {@link Order} puts this outside the transaction. */
@Aspect
public class Timing {
    @Around("execution(* dev.txweave.verification.weaving.PrecedenceTest.Service.run())")
    public Object around(ProceedingJoinPoint call) throws Throwable {
        write("outside");
        return call.proceed();
    }
}

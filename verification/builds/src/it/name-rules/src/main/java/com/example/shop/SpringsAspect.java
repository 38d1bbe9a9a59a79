package com.example.shop;

import org.aspectj.lang.annotation.Aspect;
import org.aspectj.lang.annotation.Before;

@Aspect
public class SpringsAspect {

    @Before("execution(* com.example.shop.Orders.place(..))")
    public void advise() {
        Journal.write("woven by mistake");
    }
}

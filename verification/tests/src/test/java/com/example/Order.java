package com.example;

import org.aspectj.lang.annotation.Aspect;
import org.aspectj.lang.annotation.DeclarePrecedence;

// docs:begin precedence
@Aspect
@DeclarePrecedence("com.example.Timing, dev.txweave.aspects.TransactionAspect, com.example.Auditing")
public class Order {}
// docs:end

package com.example;

import dev.txweave.Transactional;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

// docs:begin composed-annotation
@Retention(RetentionPolicy.RUNTIME)
@Transactional(readOnly = true, timeout = 5)
public @interface Query {}
// docs:end

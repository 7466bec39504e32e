package io.github.aamatch.web.standin;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Makes a static method the body of another class's method with the same name and signature. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Replaces {
  /** Returns the name of the other class. */
  String value();

  /** Tells whether that is an instance method, whose receiver is the first parameter here. */
  boolean instance() default false;
}

/** The vocabulary that every module shares: names, limits and errors. */
@NullMarked
package io.github.aamatch.core;

import org.jspecify.annotations.NullMarked;

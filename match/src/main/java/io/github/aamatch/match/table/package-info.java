/** YYTH table sets: their reader, verifier, writer and walkers. */
@NullMarked
package io.github.aamatch.match.table;

import org.jspecify.annotations.NullMarked;

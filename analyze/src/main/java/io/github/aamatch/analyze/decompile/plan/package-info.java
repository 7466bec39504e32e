/** Chooses the allow, audit and deny rules that give each request of one layout its permissions. */
@NullMarked
package io.github.aamatch.analyze.decompile.plan;

import org.jspecify.annotations.NullMarked;

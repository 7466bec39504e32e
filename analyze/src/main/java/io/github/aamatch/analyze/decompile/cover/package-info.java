/** Finds a few globs whose union lies between two regular languages, and spells them. */
@NullMarked
package io.github.aamatch.analyze.decompile.cover;

import org.jspecify.annotations.NullMarked;

/** Searches the product of automata for short, readable inputs. */
@NullMarked
package io.github.aamatch.analyze.search;

import org.jspecify.annotations.NullMarked;

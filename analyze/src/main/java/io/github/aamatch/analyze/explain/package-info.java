/**
 * Traces a decision back to the rules behind it, and finds a rule that would change it. Not API.
 */
@NullMarked
package io.github.aamatch.analyze.explain;

import org.jspecify.annotations.NullMarked;

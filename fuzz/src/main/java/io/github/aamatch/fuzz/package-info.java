/**
 * Jazzer targets. Each gives one input to a group of readers, which may only refuse it in their
 * documented way; what they accept must obey their laws. Not API.
 */
@NullMarked
package io.github.aamatch.fuzz;

import org.jspecify.annotations.NullMarked;

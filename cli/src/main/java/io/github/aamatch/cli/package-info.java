/** The aamatch command: arguments, printing and exit status. Not API. */
@NullMarked
package io.github.aamatch.cli;

import org.jspecify.annotations.NullMarked;

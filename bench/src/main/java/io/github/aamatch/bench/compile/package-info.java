/** The aamatch command against apparmor_parser, each run as a whole process. */
@NullMarked
package io.github.aamatch.bench.compile;

import org.jspecify.annotations.NullMarked;

/** How results are written: JSON, SARIF, JUnit XML, the table of compat and the progress line. */
@NullMarked
package io.github.aamatch.cli.report;

import org.jspecify.annotations.NullMarked;

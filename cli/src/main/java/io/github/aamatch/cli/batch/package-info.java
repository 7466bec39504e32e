/** The line protocol of the oracle's ask-kernel, answered without a kernel. */
@NullMarked
package io.github.aamatch.cli.batch;

import org.jspecify.annotations.NullMarked;

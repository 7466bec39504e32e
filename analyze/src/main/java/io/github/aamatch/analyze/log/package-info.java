/** Reads AppArmor's records from system logs, and puts their requests to a policy. Not API. */
@NullMarked
package io.github.aamatch.analyze.log;

import org.jspecify.annotations.NullMarked;

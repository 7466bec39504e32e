/** Requests as plain data, and their text form. Not API. */
@NullMarked
package io.github.aamatch.match.question;

import org.jspecify.annotations.NullMarked;

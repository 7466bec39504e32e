package io.github.aamatch.match;

/**
 * The kernel's answer to a raw query, bit for bit. docs/format.md lists the bits. These masks leave
 * out modes, exec transitions and the profiles of outer namespaces; a {@link Decision} has it all.
 *
 * @param allow what is granted
 * @param deny what is explicitly denied
 * @param audit what is logged although it is granted
 * @param quiet what is not logged although it is denied
 */
public record Masks(int allow, int deny, int audit, int quiet) {}

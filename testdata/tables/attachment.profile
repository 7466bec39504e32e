# The source of attachment.dfa, which is this profile's attachment automaton as a bare table set:
# diff encoding, equivalence classes and out-of-band transitions.
profile attachment /{,usr/}{bin,lib/shop/**}/shop-* xattrs=(user.origin=vendor-* user.tier=**) {
}

/** Asks AppArmor policy one question. */
module example {
  requires io.github.aamatch.lang;
  requires io.github.aamatch.pack;
}

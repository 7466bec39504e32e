package io.github.aamatch.lang;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.github.aamatch.core.PolicyTextException;
import io.github.aamatch.core.internal.OriginAccess;
import io.github.aamatch.rules.Origin;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import io.github.aamatch.rules.Statement;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A parser that has read other files makes of a file what it makes of its flattened text. */
class SharedIncludesTest {
  @TempDir Path base;

  @Test
  void whatWasParsedBeforeChangesNothing() throws IOException {
    Files.writeString(
        base.resolve("tunables"),
        "@{a} = /a /b\n@{b} = @{a}/x\n@{own} = /run/@{profile_name}\n$on = true\nalias /a -> /z,\n");
    Files.writeString(
        base.resolve("asks"), "@{a} = /a\n@{b} = @{a}/y\n$on = defined @{b}\n@{own} = /o\n");
    Files.writeString(
        base.resolve("rules"),
        """
        /plain r, # aamatch: note
        @{b}/** rw,
        @{own} r,
        owner @{late}/@{a} k,
        signal peer=@{profile_name},
        /bin/kid cx -> kid,
        priority=1 capability kill,
        if $on { /on r, } else { /off r, }
        """);
    PolicyParser shared = PolicyParser.create().withBaseDirectory(base);
    int parsed = 0;
    for (int seed = 0; seed < 400; seed++) {
      Random random = new Random(seed);
      String text =
          pick(random, "", "", "@{first} = /f\n", "alias /p -> /q,\n")
              + pick(random, "include <tunables>\n", "include <tunables>\n", "include <asks>\n")
              + pick(
                  random,
                  "",
                  "@{a} += /c\n",
                  "@{a} := /d\n",
                  "@{a} ?= /e\n",
                  "@{a} = /f\n",
                  "@{a} += @{none}\n")
              + pick(random, "", "$on := false\n", "include <tunables>\n")
              + pick(random, "@{late} = /l\n", "@{late} = /m /n\n", "@{late} = /l @{none}\n", "")
              + pick(random, "profile p {\n", "profile q {\n", "profile p@{a} {\n")
              + pick(random, "include <rules>\n", "audit {\ninclude <rules>\n}\n")
              + pick(random, "", "profile kid {\ninclude <rules>\n}\n")
              + "}\n";
      PolicyParser fresh = PolicyParser.create().withBaseDirectory(base);
      assertEquals(outcome(fresh, text), outcome(shared, text), "seed " + seed);
      try {
        ProfileSet flat = fresh.parse("flat", fresh.preprocess("top", text));
        assertEquals(flat, shared.parse("top", text), "seed " + seed);
        parsed++;
      } catch (PolicyTextException e) {
        assertTrue(outcome(shared, text).contains("refused"), "seed " + seed);
      }
    }
    assertTrue(parsed > 100, parsed + " texts parsed");
  }

  private static String pick(Random random, String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private static List<Object> outcome(PolicyParser parser, String text) {
    List<Object> all = new ArrayList<>();
    try {
      parser.parse("top", text, all::add).profiles().forEach(profile -> describe(profile, all));
    } catch (PolicyTextException e) {
      all.addAll(List.of("refused", e.diagnostics()));
    }
    return all;
  }

  private static void describe(Profile profile, List<Object> all) {
    for (Statement statement : profile.statements()) {
      Origin at = statement.origin().orElseThrow();
      all.add(
          List.of(
              statement, at.position(), at.text(), at.variables(), OriginAccess.DIRECTIVES.of(at)));
    }
    profile.children().forEach(child -> describe(child, all));
  }
}

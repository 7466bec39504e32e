package io.github.aamatch.lang;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.aamatch.core.SourcePosition;
import io.github.aamatch.rules.Origin;
import io.github.aamatch.rules.Profile;
import io.github.aamatch.rules.ProfileSet;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VariablesTest {
  private static List<String> rules(String preamble, String body) {
    return Texts.rules(Texts.parse(preamble + "\nprofile p /bin/p {\n" + body + "\n}"));
  }

  @Test
  void severalValuesBecomeSortedAlternativesWithoutDoubledSlashes() {
    assertThat(rules("@{a} = /y/ /x/", "/srv/@{a}/f r,")).containsExactly("/srv/{x,y}/f r,");
  }

  @Test
  void aLeadingDoubleSlashIsKept() {
    assertThat(rules("@{a} = /x", "/@{a} r,")).containsExactly("//x r,");
  }

  @Test
  void variablesInValuesMultiplyAndMayBeDefinedLater() {
    assertThat(rules("@{a} = @{b}@{b}\n@{b} = 0 \\\n 1 # two", "/@{a} r,"))
        .containsExactly("/{00,01,10,11} r,");
  }

  @Test
  void eachOperatorAssigns() {
    assertThat(
            rules(
                "@{a} = 1\n@{a} += 2\n@{a} ?= 3\n@{b} ?= 4\n@{c} = 5\n@{c} := 6",
                "/@{a}@{b}@{c} r,"))
        .containsExactly("/{1,2}46 r,");
  }

  @Test
  void escapedOrCommaSeparatedBracesAreNoVariable() {
    assertThat(rules("", "/\\@{a,b} r, /@{a,b} w,"))
        .containsExactly("\"/\\@{a,b}\" r,", "\"/\\@{a,b}\" w,");
  }

  @Test
  void aProfileDefinesItsNameAndAttachment() {
    Profile parent =
        Texts.parse(
                "@{exec_path} = /own\nprofile a* /bin/{a,b} { @{exec_path} r, ^h { @{exec_path}/@{profile_name} r, } }")
            .profiles()
            .get(0);
    assertThat(Texts.rules(parent)).containsExactly("/bin/{a,b} r,");
    assertThat(Texts.rules(parent.children().get(0))).containsExactly("\"/own/a\\*//h\" r,");
  }

  @Test
  void aValueKeepsTheNameOfTheFirstProfileInSortedOrder() {
    ProfileSet set =
        Texts.parse("@{v} = /@{profile_name}\nprofile b { @{v} r, }\nprofile a { @{v} r, }");
    assertThat(set.profiles())
        .allSatisfy(profile -> assertThat(Texts.rules(profile)).containsExactly("/a r,"));
  }

  @Test
  void originHoldsTheTextAndItsVariables() {
    Origin origin =
        Texts.parse("@{a} = y x\nprofile p {\n  deny  /@{a} r,\n}")
            .profiles()
            .get(0)
            .statements()
            .get(0)
            .origin()
            .orElseThrow();
    assertThat(origin.position()).isEqualTo(new SourcePosition("test", 3, 3));
    assertThat(origin.text()).isEqualTo("deny  /@{a} r,");
    assertThat(origin.variables()).isEqualTo(Map.of("a", List.of("x", "y")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ${yes}                          | true
      not $yes or FALSE               | false
      true or false and false         | true
      ( true or false ) and false     | false
      defined @{set}                  | true
      defined @{none}                 | false
      defined $yes                    | false
      a in @{set}                     | true
      @{set} in a                     | false
      @{set} != a                     | true
      @{n} > 9                        | true
      0x10 <= @{n}                    | false
      b >= @{set}                     | true
      """)
  void decidesCondition(String condition, boolean holds) {
    assertThat(
            rules(
                "$yes = true\n@{set} = a b\n@{n} = 10",
                "if " + condition + " { /then r, } else { /else r, }"))
        .containsExactly(holds ? "/then r," : "/else r,");
  }

  @Test
  void onlyTheFirstBranchThatHoldsIsExpanded() {
    assertThat(
            rules(
                "",
                "if false { @{none} r, ^@{none} { } } else if true { /b r, } else if true { /c r, } else { /d r, }"))
        .containsExactly("/b r,");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      @{b} = 1                | @{a} is not defined
      @{a} = @{b}             | @{b}, which @{a} uses, is not defined
      @{a} = @{b};@{b} = @{a} | defined through itself
      $a = true               | is a boolean
      @{a} = 1;@{a} = 2       | already defined
      @{a} += 1               | define it with '='
      @{a} = 1,               | takes no comma
      @{a} =                  | write ""
      """)
  void refusesVariable(String preamble, String reason) {
    assertThat(
            Texts.errors(Texts.parser(), preamble.replace(';', '\n') + "\nprofile p { /@{a} r, }"))
        .singleElement()
        .asString()
        .contains(reason);
  }
}

package io.github.aamatch.analyze.log;

import java.util.LinkedHashSet;
import java.util.Set;
import java.util.TreeSet;

/** What was put in place of the fields that one record lacks. */
final class Assumptions {
  final Set<String> sentences = new LinkedHashSet<>();

  /** The keys of the fields for which nothing in the record speaks. */
  final Set<String> guessed = new TreeSet<>();

  boolean exampleName;

  void add(String sentence) {
    sentences.add(sentence);
  }

  /** Notes a value that follows from the rest of the record, and returns it. */
  String infer(String key, String value) {
    add("The record has no " + key + "=, so " + value + " is assumed.");
    return value;
  }

  /** Notes a record that is cut short, where fields that need not be there would come last. */
  void noteCut(LogRecord record) {
    String key = record.cutKey();
    if (key != null) {
      guessed.add(key);
      add("The record is cut short in " + key + "=, so the request may have been another.");
    }
  }

  /** Notes a value that may well be wrong, and returns it. */
  String guess(String key, String value) {
    guessed.add(key);
    return infer(key, value);
  }
}

package io.github.aamatch.conformance.api;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Lists what the library modules export to everyone, in the same words on any JDK. */
final class ApiListing {
  private static final List<String> MODULES = List.of("core", "match", "pack", "lang", "analyze");
  private static final Pattern EXPORT = Pattern.compile("\\bexports\\s+([\\w.]+)\\s*;");
  private static final int SHOWN_MODIFIERS =
      Modifier.PUBLIC | Modifier.PROTECTED | Modifier.STATIC | Modifier.FINAL | Modifier.ABSTRACT;

  private ApiListing() {}

  /** Returns the public and protected types of the exported packages, in order of name. */
  static List<Class<?>> types(Path root) throws IOException, ClassNotFoundException {
    List<Class<?>> types = new ArrayList<>();
    for (String module : MODULES) {
      Path sources = root.resolve(module).resolve("src/main/java");
      Matcher export = EXPORT.matcher(Files.readString(sources.resolve("module-info.java")));
      while (export.find()) {
        for (String name : typeNames(sources.resolve(export.group(1).replace('.', '/')))) {
          addIfVisible(Class.forName(export.group(1) + "." + name), types);
        }
      }
    }
    types.sort(Comparator.comparing(Class::getName));
    return types;
  }

  /** Returns a line for the type, then an indented line for each member. */
  static List<String> describe(Class<?> type) throws IllegalAccessException {
    List<String> members = new ArrayList<>();
    for (Field field : type.getDeclaredFields()) {
      if (isVisible(field)) {
        members.add(describe(field));
      }
    }
    Stream.concat(Stream.of(type.getDeclaredConstructors()), methods(type))
        .filter(ApiListing::isVisible)
        .map(ApiListing::describe)
        .forEach(members::add);
    return Stream.concat(
            Stream.of(header(type)), members.stream().distinct().sorted().map("  "::concat))
        .toList();
  }

  /** Methods of a hidden superclass belong to the type as far as its users can tell. */
  private static Stream<Method> methods(Class<?> type) {
    Stream<Method> own = Stream.of(type.getDeclaredMethods());
    return isHidden(type.getSuperclass()) ? Stream.concat(own, methods(type.getSuperclass())) : own;
  }

  private static boolean isHidden(Class<?> superclass) {
    return superclass != null && !isVisible(superclass.getModifiers());
  }

  private static List<String> typeNames(Path directory) throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.matches("\\w+\\.java"))
          .map(name -> name.replace(".java", ""))
          .toList();
    }
  }

  private static void addIfVisible(Class<?> type, List<Class<?>> types) {
    if (isVisible(type.getModifiers())) {
      types.add(type);
      for (Class<?> nested : type.getDeclaredClasses()) {
        addIfVisible(nested, types);
      }
    }
  }

  private static String header(Class<?> type) {
    String kind;
    if (type.isEnum() || type.isRecord()) {
      kind = type.isEnum() ? "enum " : "record ";
    } else {
      String sealed = type.isSealed() ? "sealed " : "";
      kind =
          type.isInterface()
              ? sealed + "interface "
              : modifiers(type.getModifiers()) + sealed + "class ";
    }
    Class<?> shown = type;
    while (isHidden(shown.getSuperclass())) {
      shown = shown.getSuperclass();
    }
    Type parent = shown.getGenericSuperclass();
    boolean plain =
        parent == null || parent.equals(Object.class) || type.isEnum() || type.isRecord();
    return kind
        + type.getName()
        + variables(type.getTypeParameters())
        + (plain ? "" : " extends " + parent.getTypeName())
        + clause(" implements ", type.getGenericInterfaces());
  }

  private static String describe(Field field) throws IllegalAccessException {
    boolean constant =
        Modifier.isStatic(field.getModifiers())
            && (field.getType().isPrimitive() || field.getType() == String.class);
    return field.isEnumConstant()
        ? field.getName()
        : modifiers(field.getModifiers())
            + field.getGenericType().getTypeName()
            + " "
            + field.getName()
            + (constant ? " = " + field.get(null) : "");
  }

  private static String describe(Executable member) {
    String name =
        member instanceof Constructor
            ? "new"
            : ((Method) member).getGenericReturnType().getTypeName() + " " + member.getName();
    String parameters = names(member.getGenericParameterTypes());
    return (modifiers(member.getModifiers()) + variables(member.getTypeParameters()))
            .replaceAll(">$", "> ")
        + name
        + "("
        + (member.isVarArgs() ? parameters.replaceAll("\\[]$", "...") : parameters)
        + ")"
        + clause(" throws ", member.getGenericExceptionTypes());
  }

  private static String modifiers(int bits) {
    String words = Modifier.toString(bits & SHOWN_MODIFIERS & ~Modifier.PUBLIC);
    return words.isEmpty() ? "" : words + " ";
  }

  private static String variables(TypeVariable<?>[] variables) {
    return variables.length == 0
        ? ""
        : Arrays.stream(variables)
            .map(variable -> variable.getName() + clause(" extends ", variable.getBounds()))
            .collect(joining(", ", "<", ">"));
  }

  private static String clause(String keyword, Type[] types) {
    return types.length == 0 ? "" : keyword + names(types);
  }

  private static String names(Type[] types) {
    return Arrays.stream(types).map(Type::getTypeName).collect(joining(", "));
  }

  private static boolean isVisible(Member member) {
    return !member.isSynthetic() && isVisible(member.getModifiers());
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }
}

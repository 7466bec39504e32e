package io.github.aamatch.web.build;

import static java.util.Objects.requireNonNull;

import io.github.aamatch.core.PolicyException;
import io.github.aamatch.web.standin.EngineMethods;
import io.github.aamatch.web.standin.JdkMethods;
import io.github.aamatch.web.standin.PageFiles;
import io.github.aamatch.web.standin.Replaces;
import io.github.aamatch.web.standin.Utf8;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.teavm.model.AccessLevel;
import org.teavm.model.ClassHierarchy;
import org.teavm.model.ClassHolder;
import org.teavm.model.ClassHolderTransformer;
import org.teavm.model.ClassHolderTransformerContext;
import org.teavm.model.ElementModifier;
import org.teavm.model.MethodDescriptor;
import org.teavm.model.MethodHolder;
import org.teavm.model.MethodReference;
import org.teavm.model.ValueType;
import org.teavm.model.emit.ProgramEmitter;
import org.teavm.model.emit.ValueEmitter;

/**
 * While TeaVM reads classes, gives methods the bodies that {@link Replaces} marks, and makes those
 * that need a disk or an optional library throw.
 */
public final class StandInMethods implements ClassHolderTransformer {
  private static final String ARCHIVE =
      "the playground reads no archives or compressed files; unpack it, or use the aamatch command";

  /** The message of each refusal, by class and method. */
  private static final Map<String, String> REFUSALS =
      Map.of(
          "io.github.aamatch.pack.input.Codecs.decompress",
          ARCHIVE,
          "io.github.aamatch.pack.input.Unpacker.extract",
          ARCHIVE,
          "io.github.aamatch.pack.input.Unpacker.onDisk",
          "the playground has no disk",
          "io.github.aamatch.kernel.Kernel.host",
          "the playground has no host; name a kernel",
          "io.github.aamatch.analyze.input.ConfigMaps.read",
          "the playground reads no Kubernetes manifests; paste the profile by itself");

  private static final Map<String, String> ORIGINALS = StandInClasses.originals();

  /** Sorted, so that every build gives the same bytes. */
  private static final List<Method> STAND_INS =
      Stream.concat(
              Stream.of(EngineMethods.class, JdkMethods.class, PageFiles.class, Utf8.class),
              ORIGINALS.keySet().stream().map(StandInMethods::load))
          .flatMap(type -> Arrays.stream(type.getMethods()))
          .filter(method -> method.isAnnotationPresent(Replaces.class))
          .sorted(Comparator.comparing(Method::toString))
          .toList();

  @Override
  public void transformClass(ClassHolder type, ClassHolderTransformerContext context) {
    for (MethodHolder method : type.getMethods()) {
      String message = REFUSALS.get(type.getName() + "." + method.getName());
      if (message != null) {
        ProgramEmitter body = ProgramEmitter.create(method, context.getHierarchy());
        body.construct(PolicyException.class, body.constant(message)).raise();
      }
    }
    for (Method standIn : STAND_INS) {
      Replaces replaces = requireNonNull(standIn.getAnnotation(Replaces.class));
      if (replaces.value().equals(type.getName())) {
        replace(type, replaces, referenceTo(standIn), context.getHierarchy());
      }
    }
  }

  private static Class<?> load(String name) {
    try {
      return Class.forName(name, false, StandInMethods.class.getClassLoader());
    } catch (ClassNotFoundException e) {
      throw new IllegalStateException(e);
    }
  }

  private static String renamed(Class<?> type) {
    return ORIGINALS.getOrDefault(type.getName(), type.getName());
  }

  private static MethodReference referenceTo(Method standIn) {
    ValueType[] signature =
        Stream.concat(
                Arrays.stream(standIn.getParameterTypes()), Stream.of(standIn.getReturnType()))
            .map(
                type ->
                    ORIGINALS.containsKey(type.getName())
                        ? ValueType.object(renamed(type))
                        : ValueType.parse(type))
            .toArray(ValueType[]::new);
    return new MethodReference(renamed(standIn.getDeclaringClass()), standIn.getName(), signature);
  }

  private static void replace(
      ClassHolder type, Replaces replaces, MethodReference standIn, ClassHierarchy hierarchy) {
    ValueType[] signature = standIn.getSignature();
    int receivers = replaces.instance() ? 1 : 0;
    MethodDescriptor descriptor =
        new MethodDescriptor(
            standIn.getName(), Arrays.copyOfRange(signature, receivers, signature.length));
    MethodHolder method = type.getMethod(descriptor);
    if (method == null && !type.getName().startsWith("java.")) {
      throw new IllegalStateException(type.getName() + " no longer has " + descriptor);
    } else if (method == null) {
      method = new MethodHolder(descriptor);
      method.setLevel(AccessLevel.PUBLIC);
      method
          .getModifiers()
          .addAll(replaces.instance() ? List.of() : List.of(ElementModifier.STATIC));
      type.addMethod(method);
    }
    ProgramEmitter body = ProgramEmitter.create(method, hierarchy);
    ValueEmitter[] arguments = new ValueEmitter[standIn.parameterCount()];
    // Variable 0 is the receiver, also in a method that has none.
    Arrays.setAll(arguments, i -> body.var(i + 1 - receivers, signature[i]));
    ValueEmitter result = body.invoke(standIn, arguments);
    if (standIn.getReturnType().equals(ValueType.VOID)) {
      body.exit();
    } else {
      result.returnValue();
    }
  }
}

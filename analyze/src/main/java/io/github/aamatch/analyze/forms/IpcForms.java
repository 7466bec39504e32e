package io.github.aamatch.analyze.forms;

import static io.github.aamatch.analyze.forms.FileForms.LABEL;
import static io.github.aamatch.analyze.search.Field.NAME;
import static io.github.aamatch.analyze.search.Field.NUL;
import static io.github.aamatch.analyze.search.Field.TEXT;

import io.github.aamatch.analyze.search.Field;
import io.github.aamatch.analyze.search.Input;
import io.github.aamatch.core.Label;
import io.github.aamatch.core.internal.Access;
import io.github.aamatch.core.internal.Linux;
import io.github.aamatch.core.internal.MediationClass;
import io.github.aamatch.core.internal.Names;
import io.github.aamatch.match.profile.CompiledProfile;
import io.github.aamatch.match.profile.Perms;
import io.github.aamatch.match.question.Question;
import io.github.aamatch.match.question.Vocabulary;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Signals, ptrace, D-Bus, message queues, user namespaces and io_uring. */
final class IpcForms {
  private static final int SYS_PTRACE = Linux.CAPABILITIES.indexOf("sys_ptrace");

  /** A first look settles the bits that it allows, and the last the others. */
  static final StagedJudge.Stages EITHER =
      new StagedJudge.Stages() {
        @Override
        public boolean goesOn(Perms first) {
          return true;
        }

        @Override
        public Perms combine(Perms first, Perms last, Perms alone) {
          int audit = (first.audit() & first.allow()) | (last.audit() & ~first.allow());
          return last.withAllow(first.allow() | last.allow())
              .withLogging(audit, last.quiet(), last.kill(), last.complain());
        }
      };

  private IpcForms() {}

  static List<Form> all() {
    List<Form> forms = new ArrayList<>(List.of(signal(), ptrace()));
    forms.addAll(dbus());
    Field posixName =
        Field.of(
            3,
            (state, b) ->
                b == 0 || (b == '/') != (state == 0) ? Field.NONE : Math.min(state + 1, 2),
            state -> state == 2);
    forms.addAll(mqueue(MediationClass.POSIX_MQUEUE, posixName, input -> input.text(0)));
    forms.addAll(
        mqueue(
            MediationClass.SYSV_MQUEUE,
            Field.anyBytes(Integer.BYTES),
            input -> Integer.toString(input.number(0))));
    return forms;
  }

  /** Returns the forms that hold even for a profile in unconfined mode. */
  static List<Form> despiteUnconfined() {
    return List.of(
        Form.of(
            "userns",
            Vocabulary.USERNS,
            Access.USERNS_CREATE,
            List.of(Field.literal()),
            judges -> judges.inClass(MediationClass.NAMESPACE),
            (input, bits, owner) -> new Question.Userns()),
        Form.of(
            "io_uring",
            Vocabulary.IO_URING,
            Access.URING_SQPOLL,
            List.of(Field.literal()),
            judges -> judges.inClass(MediationClass.IO_URING),
            (input, bits, owner) -> new Question.IoUring(null)),
        Form.of(
            "io_uring",
            Vocabulary.IO_URING,
            Access.URING_OVERRIDE_CREDS,
            List.of(LABEL),
            judges -> judges.inClass(MediationClass.IO_URING),
            (input, bits, owner) -> new Question.IoUring(Label.parse(input.text(0)))));
  }

  private static Form signal() {
    Field number =
        Field.oneOf(
            b ->
                b >= Linux.SIGNAL_RTMIN
                    ? b <= Linux.SIGNAL_RTMIN + Linux.SIGNAL_RT_LAST
                    : b > 0 && b < Linux.SIGNALS.size() && !Linux.signalName(b).equals("unused"));
    return Form.of(
        "signal",
        Vocabulary.SIGNAL,
        Form.all(Vocabulary.SIGNAL),
        List.of(number, LABEL),
        judges -> judges.inClass(MediationClass.SIGNAL),
        (input, bits, owner) ->
            new Question.Signal(
                Form.first(Vocabulary.SIGNAL, bits), input.number(0), Label.parse(input.text(1))));
  }

  private static Form ptrace() {
    return Form.of(
        "ptrace",
        Vocabulary.PTRACE,
        Form.all(Vocabulary.PTRACE),
        List.of(LABEL),
        IpcForms::ptraceJudge,
        (input, bits, owner) ->
            new Question.Ptrace(Form.first(Vocabulary.PTRACE, bits), Label.parse(input.text(0))));
  }

  private static Judge ptraceJudge(Judges judges) {
    CompiledProfile profile = judges.profile();
    if (judges.mediates(MediationClass.PTRACE)) {
      Judge labels = judges.from(profile.classStart(MediationClass.LABEL));
      return judges.from(labels.next(labels.start(), MediationClass.PTRACE));
    }
    // Without ptrace rules, tracing any other profile takes the capability.
    boolean capable = (profile.packed().capabilities().allow() >>> SYS_PTRACE & 1) != 0;
    return capable
        ? Judges.UNMEDIATED
        : new NameJudge(
            profile.name(),
            Perms.of(-1, 0, 0, 0),
            Perms.of(Access.TRACED_BY | Access.READ_BY, 0, 0, 0));
  }

  private static List<Form> dbus() {
    return List.of(
        dbus(
            Access.SEND | Access.RECEIVE,
            List.of(NAME, NUL, TEXT, NUL, LABEL, NUL, Field.PATH.orEmpty(), NUL, TEXT, NUL, TEXT)),
        dbus(Access.DBUS_BIND, List.of(NAME, NUL, NAME)),
        dbus(Access.DBUS_EAVESDROP, List.of(NAME)));
  }

  private static Form dbus(int mask, List<Field> fields) {
    return Form.of(
        "dbus",
        Vocabulary.DBUS,
        mask,
        fields,
        judges -> judges.inClass(MediationClass.DBUS),
        (input, bits, owner) -> {
          String[] parts = {"", "", Names.UNCONFINED, "", "", ""};
          for (int i = 0; i < fields.size(); i += 2) {
            parts[i / 2] = input.text(i);
          }
          int permission = Form.first(Vocabulary.DBUS, bits);
          return new Question.Dbus(
              permission, parts[0], parts[1], parts[2], parts[3], parts[4], parts[5]);
        });
  }

  private static List<Form> mqueue(int mediationClass, Field name, Function<Input, String> text) {
    Vocabulary words = Vocabulary.MQUEUE;
    return List.of(
        Form.of(
            "mqueue",
            words,
            Form.all(words),
            List.of(name),
            judges -> judges.inClass(mediationClass),
            (input, bits, owner) ->
                new Question.Mqueue(Form.first(words, bits), text.apply(input), null)),
        new Form(
            "mqueue",
            words,
            Form.all(words),
            List.of(name, NUL, LABEL),
            judges -> judges.staged(judges.inClass(mediationClass), name, EITHER),
            judges -> judges.staged(judges.inClass(mediationClass), name, StagedJudge.FIRST_ONLY),
            (input, bits, owner) ->
                new Question.Mqueue(Form.first(words, bits), text.apply(input), input.text(2))));
  }
}

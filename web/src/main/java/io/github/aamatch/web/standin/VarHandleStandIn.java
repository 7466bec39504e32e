package io.github.aamatch.web.standin;

import java.nio.ByteOrder;
import org.teavm.interop.Rename;

/** A view of a byte array as wider numbers. */
public final class VarHandleStandIn {
  private final boolean bigEndian;

  private VarHandleStandIn(ByteOrder order) {
    bigEndian = order.equals(ByteOrder.BIG_ENDIAN);
  }

  @Replaces("java.lang.invoke.MethodHandles")
  public static VarHandleStandIn byteArrayViewVarHandle(Class<?> type, ByteOrder order) {
    return new VarHandleStandIn(order);
  }

  @Rename("get")
  public char getChar(byte[] bytes, int at) {
    return (char) read(bytes, at, Character.BYTES);
  }

  @Rename("get")
  public int getInt(byte[] bytes, int at) {
    return read(bytes, at, Integer.BYTES);
  }

  @Rename("get")
  public long getLong(byte[] bytes, int at) {
    long high = read(bytes, bigEndian ? at : at + 4, 4);
    return (high << 32) | (read(bytes, bigEndian ? at + 4 : at, 4) & 0xFFFFFFFFL);
  }

  private int read(byte[] bytes, int at, int width) {
    int value = 0;
    for (int i = 0; i < width; i++) {
      value = (value << 8) | (bytes[bigEndian ? at + i : at + width - 1 - i] & 0xFF);
    }
    return value;
  }
}

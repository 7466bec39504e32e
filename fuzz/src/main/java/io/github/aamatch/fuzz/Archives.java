package io.github.aamatch.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.apache.commons.compress.archivers.zip.UnixStat;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;

/**
 * Writes archives in memory. No include or link leads out of one, so an input that is wrapped in
 * one reads no file of the machine.
 */
final class Archives {
  private static final int BLOCK = TarConstants.DEFAULT_RCDSIZE;

  /** A member whose content starts with this is a symbolic link to the rest. */
  private static final String LINK = "-> ";

  private Archives() {}

  static byte[] gzip(byte[] data) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(data);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Takes each member's content by its path, with a character for each byte. */
  static byte[] tar(Map<String, String> members) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (TarArchiveOutputStream out = new TarArchiveOutputStream(bytes, "UTF-8")) {
      out.setLongFileMode(TarArchiveOutputStream.LONGFILE_GNU);
      for (Map.Entry<String, String> member : members.entrySet()) {
        String content = member.getValue();
        boolean link = isLink(content);
        TarArchiveEntry entry =
            new TarArchiveEntry(
                member.getKey(), link ? TarConstants.LF_SYMLINK : TarConstants.LF_NORMAL);
        entry.setModTime(0);
        entry.setLinkName(link ? content.substring(LINK.length()) : "");
        entry.setSize(link ? 0 : content.length());
        out.putArchiveEntry(entry);
        out.write((link ? "" : content).getBytes(ISO_8859_1));
        out.closeArchiveEntry();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** Like {@link #tar}. */
  static byte[] zip(Map<String, String> members) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipArchiveOutputStream out = new ZipArchiveOutputStream(bytes)) {
      for (Map.Entry<String, String> member : members.entrySet()) {
        String content = member.getValue();
        boolean link = isLink(content);
        ZipArchiveEntry entry = new ZipArchiveEntry(member.getKey());
        entry.setUnixMode(link ? UnixStat.LINK_FLAG : UnixStat.FILE_FLAG);
        out.putArchiveEntry(entry);
        out.write(content.substring(link ? LINK.length() : 0).getBytes(ISO_8859_1));
        out.closeArchiveEntry();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  private static boolean isLink(String content) {
    return content.startsWith(LINK) && content.chars().allMatch(c -> c >= ' ' && c <= '~');
  }

  /** Mends the checksum of each tar header, without which no changed header would be read. */
  static byte[] withTarChecksums(byte[] data) {
    byte[] mended = data.clone();
    for (int at = 0; at + BLOCK <= data.length; at += BLOCK) {
      if (new String(data, at + TarConstants.MAGIC_OFFSET, 5, ISO_8859_1).equals("ustar")) {
        int field = at + TarConstants.CHKSUM_OFFSET;
        Arrays.fill(mended, field, field + TarConstants.CHKSUMLEN, (byte) ' ');
        int sum = 0;
        for (int i = at; i < at + BLOCK; i++) {
          sum += mended[i] & 0xFF;
        }
        byte[] digits = Integer.toOctalString(sum).getBytes(ISO_8859_1);
        System.arraycopy(digits, 0, mended, field, digits.length);
      }
    }
    return mended;
  }
}

package org.dualsplit.internal.io.text;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A text file in any supported compression and character set.
 *
 * @param bytes unpacked, without a byte-order mark, in UTF-8 or a one-byte code page
 * @param plain true where those are the stored bytes, so that offsets follow the file's size
 */
public record TextFile(InputStream bytes, boolean plain) implements AutoCloseable {
  /** The most bytes in one line or record. */
  public static final int MAX_LINE_BYTES = 1 << 20;

  private static final Charset WINDOWS = Charset.forName("windows-1252");

  /** Takes over the stream, and closes it on failure. */
  public static TextFile open(InputStream stored) throws IOException {
    InputStream in = new BufferedInputStream(stored, 1 << 16);
    try {
      Compression compression = Compression.of(peek(in));
      if (compression != null) {
        in = new BufferedInputStream(compression.decompress(in));
      }
      String head = peek(in);
      refuseOtherFormats(head);
      Charset wide = wideCharset(head);
      if (wide != null) {
        in =
            new BufferedInputStream(
                ReaderInputStream.builder()
                    .setReader(new InputStreamReader(in, wide))
                    .setCharset(StandardCharsets.UTF_8)
                    .get());
      }
      while (peek(in).startsWith("\u00ef\u00bb\u00bf")) {
        in.skipNBytes(3);
      }
      return new TextFile(in, compression == null && wide == null);
    } catch (IOException | RuntimeException e) {
      in.close();
      throw e;
    }
  }

  /** The text of some bytes: UTF-8 where they are valid as that, else Windows-1252. */
  public static String decode(byte[] bytes, int from, int to) {
    if (isAscii(bytes, from, to)) {
      return new String(bytes, from, to - from, StandardCharsets.ISO_8859_1);
    }
    try {
      return StandardCharsets.UTF_8
          .newDecoder()
          .decode(ByteBuffer.wrap(bytes, from, to - from))
          .toString();
    } catch (CharacterCodingException e) {
      char[] text = new String(bytes, from, to - from, WINDOWS).toCharArray();
      for (int i = 0; i < text.length; i++) {
        // Five bytes have no letter in that code page; names that differ in them must stay apart.
        text[i] = text[i] == '\ufffd' ? (char) (bytes[from + i] & 0xff) : text[i];
      }
      return new String(text);
    }
  }

  public static boolean isAscii(byte[] bytes, int from, int to) {
    int all = 0;
    for (int i = from; i < to; i++) {
      all |= bytes[i];
    }
    return all >= 0;
  }

  private static String peek(InputStream in) throws IOException {
    in.mark(4);
    byte[] head = in.readNBytes(4);
    in.reset();
    return new String(head, StandardCharsets.ISO_8859_1);
  }

  private static void refuseOtherFormats(String head) throws MalformedFileException {
    String kind =
        switch (head) {
          case "PK\3\4", "\u00d0\u00cf\u0011\u00e0" -> "a workbook or a zip archive";
          case "PAR1" -> "Parquet";
          case "ORC\n", "ORC\21" -> "ORC";
          case "Obj\1" -> "Avro";
          case "\4\"M\30" -> "compressed with LZ4";
          default -> "";
        };
    if (!kind.isEmpty()) {
      throw new MalformedFileException(0, "not text: the file is " + kind);
    }
  }

  /**
   * The first character of a table is ASCII, so with no byte-order mark a zero byte shows UTF-16.
   */
  private static @Nullable Charset wideCharset(String head) throws IOException {
    String marked =
        BOMInputStream.builder()
            .setByteArray(head.getBytes(StandardCharsets.ISO_8859_1))
            .setByteOrderMarks(
                ByteOrderMark.UTF_32LE,
                ByteOrderMark.UTF_32BE,
                ByteOrderMark.UTF_16LE,
                ByteOrderMark.UTF_16BE)
            .get()
            .getBOMCharsetName();
    return marked != null
        ? Charset.forName(marked)
        : head.indexOf(0) == 1
            ? StandardCharsets.UTF_16LE
            : head.matches("(?s)\0[^\0].*") ? StandardCharsets.UTF_16BE : null;
  }

  @Override
  public void close() throws IOException {
    bytes.close();
  }
}

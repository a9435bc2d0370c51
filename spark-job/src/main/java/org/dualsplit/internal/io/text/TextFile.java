package org.dualsplit.internal.io.text;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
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
        in = new BufferedInputStream(new Utf8Stream(new InputStreamReader(in, wide)));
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

  private static @Nullable Charset wideCharset(String head) {
    if (head.equals("\u00ff\u00fe\0\0") || head.equals("\0\0\u00fe\u00ff")) {
      return Charset.forName("UTF-32");
    }
    if (head.startsWith("\u00ff\u00fe") || head.matches("(?s)[^\0]\0.*")) {
      return StandardCharsets.UTF_16LE;
    }
    if (head.startsWith("\u00fe\u00ff") || head.matches("(?s)\0[^\0].*")) {
      return StandardCharsets.UTF_16BE;
    }
    return null;
  }

  @Override
  public void close() throws IOException {
    bytes.close();
  }

  /** Characters as UTF-8. */
  private static final class Utf8Stream extends InputStream {
    private final Reader reader;
    private final char[] chars = new char[1 << 12];
    private ByteBuffer ready = ByteBuffer.allocate(0);

    Utf8Stream(Reader reader) {
      this.reader = reader;
    }

    private boolean refill() throws IOException {
      if (!ready.hasRemaining()) {
        int count = reader.read(chars, 0, chars.length - 1);
        if (count < 0) {
          return false;
        }
        if (Character.isHighSurrogate(chars[count - 1])) {
          count += Math.max(0, reader.read(chars, count, 1));
        }
        ready = ByteBuffer.wrap(new String(chars, 0, count).getBytes(StandardCharsets.UTF_8));
      }
      return true;
    }

    @Override
    public int read() throws IOException {
      return refill() ? ready.get() & 0xff : -1;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      if (!refill()) {
        return -1;
      }
      int count = Math.min(length, ready.remaining());
      ready.get(into, offset, count);
      return count;
    }

    @Override
    public void close() throws IOException {
      reader.close();
    }
  }
}

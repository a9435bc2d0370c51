package org.dualsplit.internal.io.text;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.zip.InflaterInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.compress.compressors.xz.XZCompressorInputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdCompressorInputStream;
import org.apache.commons.compress.utils.InputStreamStatistics;
import org.jspecify.annotations.Nullable;

/** The compression formats in which text is read. */
enum Compression {
  GZIP("\\x1f\\x8b.*"),
  BZIP2("BZh[1-9].*"),
  XZ("\\xfd7zX.*"),
  ZSTD("\\x28\\xb5\\x2f\\xfd.*"),
  /** Hadoop's default codec: zlib, whose second byte gives the level. */
  DEFLATE("\\x78[\\x01\\x9c\\xda].*");

  /** Decompression stops once the data are far more repetitive than any real problem. */
  private static final long MAX_RATIO = 200;

  private static final long BYTES_EXEMPT_FROM_RATIO = 2 << 20;

  /** Twice what the strongest preset of xz needs. */
  private static final int MAX_XZ_KIB = 130 << 10;

  private final Pattern signature;

  Compression(String signature) {
    this.signature = Pattern.compile(signature, Pattern.DOTALL);
  }

  /** The format that a file's first bytes announce, if any. */
  static @Nullable Compression of(String head) {
    for (Compression format : values()) {
      if (format.signature.matcher(head).matches()) {
        return format;
      }
    }
    return null;
  }

  InputStream decompress(InputStream stored) throws MalformedFileException {
    try {
      InputStream data =
          switch (this) {
            case GZIP -> new GzipCompressorInputStream(stored, true);
            case BZIP2 -> new BZip2CompressorInputStream(stored, true);
            case XZ -> new XZCompressorInputStream(stored, true, MAX_XZ_KIB);
            case ZSTD -> new ZstdCompressorInputStream(stored);
            case DEFLATE -> new SingleZlibStream(stored);
          };
      return new LimitedStream(data, (InputStreamStatistics) data);
    } catch (IOException | RuntimeException e) {
      throw damaged(e);
    }
  }

  private MalformedFileException damaged(Exception cause) {
    StorageException.rethrowFrom(cause);
    return new MalformedFileException(
        0, "the " + name().toLowerCase(Locale.ROOT) + " data are damaged or cut short");
  }

  /** The JDK stops at the end of the first zlib stream, and would drop what follows unnoticed. */
  private static final class SingleZlibStream extends InflaterInputStream
      implements InputStreamStatistics {
    SingleZlibStream(InputStream in) {
      super(in);
    }

    @Override
    public long getCompressedCount() {
      return inf.getBytesRead();
    }

    @Override
    public long getUncompressedCount() {
      return inf.getBytesWritten();
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      int count = super.read(into, offset, length);
      if (count < 0 && (inf.getRemaining() > 0 || in.read() >= 0)) {
        throw new IOException("data follow the end of the stream");
      }
      return count;
    }
  }

  private final class LimitedStream extends FilterInputStream {
    private final InputStreamStatistics sizes;

    LimitedStream(InputStream data, InputStreamStatistics sizes) {
      super(data);
      this.sizes = sizes;
    }

    @Override
    public int available() {
      return 0;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      int count;
      try {
        count = in.read(into, offset, length);
      } catch (IOException | RuntimeException e) {
        throw damaged(e);
      }

      if (sizes.getUncompressedCount()
          > BYTES_EXEMPT_FROM_RATIO + MAX_RATIO * sizes.getCompressedCount()) {
        throw new MalformedFileException(
            0,
            "unpacks to over " + MAX_RATIO + " times its size; if that is right, unpack it first");
      }
      return count;
    }
  }
}

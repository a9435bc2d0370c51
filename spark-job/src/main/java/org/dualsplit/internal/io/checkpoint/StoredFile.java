package org.dualsplit.internal.io.checkpoint;

import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.Optional;
import java.util.zip.CRC32C;
import org.dualsplit.internal.io.Location;

/**
 * A file that a worker wrote, with what it takes to know that it is still whole.
 *
 * @param path from the run's work folder
 */
public record StoredFile(String path, long bytes, long checksum) implements Serializable {
  /** Reads the file as it is now. */
  public static StoredFile of(Location folder, String path) throws IOException {
    CRC32C checksum = new CRC32C();
    long bytes = 0;
    byte[] buffer = new byte[1 << 16];
    try (InputStream in = folder.child(path).open()) {
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        checksum.update(buffer, 0, count);
        bytes += count;
      }
    }
    return new StoredFile(path, bytes, checksum.getValue());
  }

  /** What has happened to the file since it was written, if anything. */
  Optional<String> damage(Location folder) {
    try {
      if (!folder.child(path).exists()) {
        return Optional.of(path + " is missing");
      }
      StoredFile now = of(folder, path);
      return now.equals(this)
          ? Optional.empty()
          : Optional.of(path + (now.bytes < bytes ? " is cut short" : " has changed"));
    } catch (IOException e) {
      return Optional.of(path + " cannot be read: " + e.getMessage());
    }
  }
}

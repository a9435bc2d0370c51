package org.dualsplit.internal.spark.engine;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.nio.ByteBuffer;
import org.apache.spark.serializer.DeserializationStream;
import org.apache.spark.serializer.SerializationStream;
import org.apache.spark.serializer.Serializer;
import org.apache.spark.serializer.SerializerInstance;
import scala.reflect.ClassTag;

/**
 * The shuffle's format: a key, a block's header, and its bytes in one piece. Java's serialisation
 * would read them from the shuffle file a kilobyte at a time.
 */
final class MessageBlockSerializer extends Serializer implements Serializable {
  private static final long serialVersionUID = 1;

  @Override
  public SerializerInstance newInstance() {
    return new Streams();
  }

  private static final class Streams extends SerializerInstance {
    @Override
    public SerializationStream serializeStream(OutputStream sink) {
      return new BlockWriter(new DataOutputStream(sink));
    }

    @Override
    public DeserializationStream deserializeStream(InputStream source) {
      return new BlockReader(new DataInputStream(source));
    }

    @Override
    public <T> ByteBuffer serialize(T value, ClassTag<T> tag) {
      throw new UnsupportedOperationException("a shuffle writes streams");
    }

    @Override
    public <T> T deserialize(ByteBuffer bytes, ClassTag<T> tag) {
      throw new UnsupportedOperationException("a shuffle reads streams");
    }

    @Override
    public <T> T deserialize(ByteBuffer bytes, ClassLoader loader, ClassTag<T> tag) {
      return deserialize(bytes, tag);
    }
  }

  private static final class BlockWriter extends SerializationStream {
    private final DataOutputStream out;

    BlockWriter(DataOutputStream out) {
      this.out = out;
    }

    @Override
    public <T> SerializationStream writeObject(T value, ClassTag<T> tag) {
      try {
        if (value instanceof MessageBlock block) {
          out.writeInt(block.from());
          out.writeInt(block.to());
          out.writeInt(block.sequence());
          out.writeInt(block.bytes().length);
          out.write(block.bytes());
        } else {
          out.writeInt((Integer) value);
        }
        return this;
      } catch (IOException e) {
        throw ScalaInterop.<RuntimeException>undeclared(e);
      }
    }

    @Override
    public void flush() {
      ScalaInterop.run(out::flush);
    }

    @Override
    public void close() {
      ScalaInterop.run(out::close);
    }
  }

  /** Spark takes an EOFException for the end of the records. */
  private static final class BlockReader extends DeserializationStream {
    private final DataInputStream in;
    private boolean atKey = true;

    BlockReader(DataInputStream in) {
      this.in = in;
    }

    @Override
    @SuppressWarnings("unchecked")
    public <T> T readObject(ClassTag<T> tag) {
      try {
        Object value = atKey ? readInts(1).getInt() : readBlock();
        atKey = !atKey;
        return (T) value;
      } catch (IOException e) {
        throw ScalaInterop.<RuntimeException>undeclared(e);
      }
    }

    private ByteBuffer readInts(int count) throws IOException {
      byte[] bytes = new byte[count * Integer.BYTES];
      in.readFully(bytes);
      return ByteBuffer.wrap(bytes);
    }

    private MessageBlock readBlock() throws IOException {
      try {
        ByteBuffer header = readInts(4);
        MessageBlock block =
            new MessageBlock(
                header.getInt(), header.getInt(), header.getInt(), new byte[header.getInt()]);
        in.readFully(block.bytes());
        return block;
      } catch (EOFException e) {
        throw new IOException("a shuffle file ends inside a message block", e);
      }
    }

    @Override
    public void close() {
      ScalaInterop.run(in::close);
    }
  }
}

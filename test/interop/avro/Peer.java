import java.io.File;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileReader;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;

/** For each file: writes its records again, deflated, to FILE.java, and prints the first. */
public class Peer {
  public static void main(String[] paths) throws Exception {
    for (String path : paths) {
      try (DataFileReader<Object> reader = new DataFileReader<>(new File(path), new GenericDatumReader<>());
          DataFileWriter<Object> writer = new DataFileWriter<>(new GenericDatumWriter<>())) {
        writer.setCodec(CodecFactory.deflateCodec(6)).create(reader.getSchema(), new File(path + ".java"));
        boolean first = true;
        for (Object record : reader) {
          if (first) System.out.println(GenericData.get().toString(record));
          first = false;
          writer.append(record);
        }
      }
    }
  }
}

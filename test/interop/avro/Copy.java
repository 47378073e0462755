import java.io.File;
import java.util.LinkedHashMap;
import org.apache.avro.Schema;
import org.apache.avro.file.DataFileReader;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;

/** Prints the records of each container file, and writes them again to FILE.java. */
public class Copy {
  /** Keeps the order of a map, which a HashMap would not. */
  static class OrderedReader extends GenericDatumReader<Object> {
    @Override
    protected Object newMap(Object old, int size) {
      return new LinkedHashMap<>();
    }
  }

  public static void main(String[] paths) throws Exception {
    for (String path : paths) {
      try (DataFileReader<Object> reader = new DataFileReader<>(new File(path), new OrderedReader());
          DataFileWriter<Object> writer = new DataFileWriter<>(new GenericDatumWriter<>())) {
        // A file's own schema is read leniently, so this checks its names and defaults.
        new Schema.Parser().parse(reader.getMetaString("avro.schema"));
        writer.create(reader.getSchema(), new File(path + ".java"));
        for (Object record : reader) {
          System.out.println(record);
          writer.append(record);
        }
      }
    }
  }
}

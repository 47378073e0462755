import java.io.File;
import java.nio.file.Files;
import java.util.HexFormat;
import org.apache.avro.Schema;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileReader;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.BinaryData;

/**
 * Prints the order of each pair in the first file, whose lines hold a schema and two datums in hexadecimal. Then writes
 * the records of the second again, to FILE.bzip2 and FILE.xz.
 */
public class Tools {
  public static void main(String[] paths) throws Exception {
    for (String line : Files.readAllLines(new File(paths[0]).toPath())) {
      String[] parts = line.split("\t", -1);
      byte[] a = HexFormat.of().parseHex(parts[1]), b = HexFormat.of().parseHex(parts[2]);
      System.out.println(Integer.signum(BinaryData.compare(a, 0, b, 0, new Schema.Parser().parse(parts[0]))));
    }
    for (String codec : new String[] {"bzip2", "xz"}) {
      try (DataFileReader<Object> reader = new DataFileReader<>(new File(paths[1]), new GenericDatumReader<>());
          DataFileWriter<Object> writer = new DataFileWriter<>(new GenericDatumWriter<>())) {
        writer.setCodec(CodecFactory.fromString(codec)).create(reader.getSchema(), new File(paths[1] + "." + codec));
        for (Object record : reader) writer.append(record);
      }
    }
  }
}

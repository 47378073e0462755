import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;

/** For each pair of schemas and its datums: what Avro Java resolves them to, and their JSON encoding both ways. */
public class Resolve {
  interface Attempt {
    String run() throws IOException;
  }

  static String write(Schema schema, Object value, boolean asJson) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Encoder encoder = asJson ? EncoderFactory.get().jsonEncoder(schema, out) : EncoderFactory.get().binaryEncoder(out, null);
    new GenericDatumWriter<>(schema).write(value, encoder);
    encoder.flush();
    return asJson ? out.toString(StandardCharsets.UTF_8) : HexFormat.of().formatHex(out.toByteArray());
  }

  static Object read(Schema writer, Schema reader, String hex) throws IOException {
    // It checks a collection's count against the size of the reader's items, and so wants more bytes after a promotion.
    byte[] padded = HexFormat.of().parseHex(hex + "00".repeat(1024));
    return new GenericDatumReader<>(writer, reader).read(null, DecoderFactory.get().binaryDecoder(padded, null));
  }

  static void put(ObjectNode result, String name, Attempt attempt) {
    try {
      result.put(name, attempt.run());
    } catch (IOException | RuntimeException error) {
      result.put(name + "Error", error.toString());
    }
  }

  public static void main(String[] args) throws IOException {
    ObjectMapper mapper = new ObjectMapper();
    ArrayNode results = mapper.createArrayNode();
    for (JsonNode pair : mapper.readTree(System.in)) {
      Schema writer = new Schema.Parser().parse(pair.get("writer").asText());
      Schema reader = new Schema.Parser().parse(pair.get("reader").asText());
      ObjectNode result = results.addObject();
      put(result, "verdict", () -> SchemaCompatibility.checkReaderWriterCompatibility(reader, writer).getType().name());
      ArrayNode datums = result.putArray("datums");
      for (JsonNode given : pair.get("datums")) {
        String hex = given.get("hex").asText();
        ObjectNode datum = datums.addObject();
        put(datum, "resolved", () -> write(reader, read(writer, reader, hex), false));
        put(datum, "json", () -> write(writer, read(writer, writer, hex), true));
        put(datum, "fromJson", () -> {
          Object value = new GenericDatumReader<>(writer).read(null, DecoderFactory.get().jsonDecoder(writer, given.get("json").asText()));
          return write(writer, value, false);
        });
      }
    }
    mapper.writeValue(System.out, results);
  }
}

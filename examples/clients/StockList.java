// Prints a stock list as an RPG program would: open, write, test for overflow, close.
//
//     greenbar printer-files put STOCK.prtf
//     java StockList.java
//
// It needs Java 11 or later, GREENBAR_TOKEN, and GREENBAR_URL if the service is not on this machine. The JDK has no
// JSON library, so `quoted` and `member` stand in for the one that your program has.

import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

public final class StockList {
    public static void main(String[] arguments) throws IOException, InterruptedException {
        PrinterFile report = new PrinterFile("STOCK", "USRDTA(JAVA)");
        report.write("HEADING", Map.of());
        int total = 0;
        for (int size = 1; size <= 70; size++) {
            if (report.overflow) {
                report.write("HEADING", Map.of());
            }
            int onHand = size * 25;
            report.write("DETAIL", Map.of("ITEM", "Hex bolt, " + size + " mm", "ONHAND", onHand));
            total += onHand;
        }
        report.write("TOTAL", Map.of("ONHAND", total));
        System.out.println("spooled file " + report.id + ": " + report.close() + " pages");
    }
}

/** An open spooled file. */
final class PrinterFile {
    private static final int TRIES = 5;
    private static final HttpClient HTTP = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    final String id;
    /** The overflow indicator after the last write. */
    boolean overflow;
    private int sequence;

    PrinterFile(String name, String attributes) throws IOException, InterruptedException {
        String query = "open=true&printer_file=" + URLEncoder.encode(name, StandardCharsets.UTF_8)
                + "&attrs=" + URLEncoder.encode(attributes, StandardCharsets.UTF_8);
        HttpRequest.Builder open = request("/spooled-files?" + query, "");
        id = member(send(open.header("Idempotency-Key", UUID.randomUUID().toString())), "id");
    }

    /** A number is sent as its digits, so a BigDecimal stays exact. */
    void write(String format, Map<String, Object> fields) throws IOException, InterruptedException {
        String values = fields.entrySet().stream()
                .map(field -> quoted(field.getKey()) + ": " + quoted(field.getValue().toString()))
                .collect(Collectors.joining(", "));
        String record = "{\"format\": " + quoted(format) + ", \"fields\": {" + values + "}}";
        String reply = send(request("/spooled-files/" + id + "/writes?sequence=" + ++sequence, record));
        overflow = Boolean.parseBoolean(member(reply, "overflow"));
    }

    /** Lets the file print, and gives its number of pages. */
    int close() throws IOException, InterruptedException {
        String path = "/spooled-files/" + id + "/close?sequence=" + ++sequence;
        return Integer.parseInt(member(send(request(path, "")), "pages"));
    }

    private static HttpRequest.Builder request(String path, String body) {
        String service = System.getenv().getOrDefault("GREENBAR_URL", "http://127.0.0.1:8400");
        String token = Objects.requireNonNull(System.getenv("GREENBAR_TOKEN"), "set GREENBAR_TOKEN");
        return HttpRequest.newBuilder(URI.create(service.replaceAll("/+$", "") + "/api/v1" + path))
                .header("Authorization", "Bearer " + token)
                .timeout(Duration.ofSeconds(60))
                .POST(HttpRequest.BodyPublishers.ofString(body));
    }

    /** Repeats a call that got no answer. The key and the sequence numbers make that harmless. */
    private static String send(HttpRequest.Builder request) throws IOException, InterruptedException {
        IOException cause = null;
        for (int attempt = 0; attempt < TRIES; attempt++) {
            Thread.sleep(attempt * 1000L);
            HttpResponse<String> reply;
            try {
                reply = HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
            } catch (IOException error) {
                cause = error;
                continue;
            }
            if (reply.statusCode() < 300) {
                return reply.body();
            }
            if (reply.statusCode() != 503) {
                throw new IOException("refused: " + reply.body());
            }
        }
        throw new IOException("the service is not available", cause);
    }

    private static String quoted(String text) {
        return text.chars()
                .mapToObj(c -> c < ' ' || c == '"' || c == '\\' ? String.format("\\u%04x", c) : "" + (char) c)
                .collect(Collectors.joining("", "\"", "\""));
    }

    /** A member of a reply whose value is one word. */
    private static String member(String json, String name) throws IOException {
        Matcher found = Pattern.compile("[{,]\\s*\"" + name + "\"\\s*:\\s*\"?(\\w+)").matcher(json);
        if (!found.find()) {
            throw new IOException("the reply has no " + name + ": " + json);
        }
        return found.group(1);
    }
}

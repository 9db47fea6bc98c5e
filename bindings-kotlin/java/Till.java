// A till with four checkouts and one signer, which is down for a while. Run it with a new folder.

import java.io.File;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.security.KeyPairGenerator;
import java.security.spec.ECGenParameterSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import tillseal.*;

public final class Till {
    /** Stands for a signing service whose network fails from the 10th to the 19th request. */
    static final class FlakySigner implements Signer {
        private final KeyStoreSigner key;
        private final AtomicInteger requests = new AtomicInteger();

        FlakySigner(KeyStoreSigner key) {
            this.key = key;
        }

        @Override
        public SignerIdentity identity() {
            return key.identity();
        }

        @Override
        public byte[] sign(Payload payload) throws IOException {
            int request = requests.incrementAndGet();
            if (request >= 10 && request <= 19) {
                throw new IOException("no route to the signing service");
            }
            return key.sign(payload);
        }
    }

    /** One booking can have several receipts, since a null receipt that is due comes first. */
    static void printAll(Booked booked) {
        for (Receipt receipt : booked.getReceipts()) {
            BigDecimal euros = new BigDecimal(receipt.getFields().getAmounts().total(), 2);
            String words = String.join(", ", receipt.getPrintWords());
            System.out.println(("Receipt " + receipt.getFields().getReceiptId() + ": " + euros + " EUR " + words).trim());
        }
    }

    static Callable<Void> checkout(Journal journal, int number) {
        return () -> {
            for (int basket = 1; basket <= 10; basket++) {
                Amounts amounts = new Amounts().withNormal(350L * basket).withReduced1(120L * number);
                printAll(journal.sale(amounts, "checkout " + number + ", basket " + basket));
            }
            return null;
        };
    }

    public static void main(String[] arguments) throws Exception {
        File folder = Files.createDirectories(new File(arguments[0]).toPath()).toFile();
        KeyPairGenerator keys = KeyPairGenerator.getInstance("EC");
        keys.initialize(new ECGenParameterSpec("secp256r1"));
        Signer signer = new FlakySigner(new KeyStoreSigner(keys.generateKeyPair()));
        NewDevice device = new NewDevice(new SignerSource.Own(signer)).withKeyId("U:ATU12345678-K1");

        Exported exported;
        ExecutorService threads = Executors.newFixedThreadPool(4);
        try (Journal journal = Journal.create(new File(folder, "till.journal"), "KASSE-1", device)) {
            printAll(journal.receipt());
            List<Future<Void>> checkouts = new ArrayList<>();
            for (int number = 1; number <= 4; number++) {
                checkouts.add(threads.submit(checkout(journal, number)));
            }
            for (Future<Void> checkout : checkouts) {
                checkout.get();
            }
            exported = journal.export(folder);
        } finally {
            threads.shutdown();
        }

        Keys container = new Keys(Files.readAllBytes(exported.getKeyFile().toPath()));
        try (Audited audited = Tillseal.verify(exported.getExportFile(), container)) {
            System.out.println(audited.text(Language.ENGLISH));
            if (audited.report().getVerdict() != Verdict.VALID) {
                System.exit(1);
            }
        }
    }
}

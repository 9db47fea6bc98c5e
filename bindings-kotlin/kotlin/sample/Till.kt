// A till with four checkouts and one signer, which is down for a while. Run it with a new folder.

import java.io.File
import java.io.IOException
import java.security.KeyPairGenerator
import java.security.spec.ECGenParameterSpec
import java.util.concurrent.Callable
import java.util.concurrent.Executors
import java.util.concurrent.atomic.AtomicInteger
import kotlin.system.exitProcess
import tillseal.*

/** Stands for a signing service whose network fails from the 10th to the 19th request. */
class FlakySigner(private val key: Signer) : Signer by key {
    private val requests = AtomicInteger()

    override fun sign(payload: Payload): ByteArray {
        if (requests.incrementAndGet() in 10..19) throw IOException("no route to the signing service")
        return key.sign(payload)
    }
}

/** One booking can have several receipts, since a null receipt that is due comes first. */
fun printAll(booked: Booked) = booked.receipts.forEach { receipt ->
    val euros = receipt.fields.amounts.total().toBigDecimal(2)
    println("Receipt ${receipt.fields.receiptId}: $euros EUR ${receipt.printWords.joinToString()}".trim())
}

fun checkout(journal: Journal, number: Int) {
    for (basket in 1..10) {
        val amounts = Amounts(normal = 350L * basket, reduced1 = 120L * number)
        printAll(journal.sale(amounts, requestId = "checkout $number, basket $basket"))
    }
}

fun main(arguments: Array<String>) {
    val folder = File(arguments.single()).apply { mkdirs() }
    val keys = KeyPairGenerator.getInstance("EC").apply { initialize(ECGenParameterSpec("secp256r1")) }
    val signer = FlakySigner(KeyStoreSigner(keys.generateKeyPair()))
    val device = NewDevice(SignerSource.Own(signer), keyId = "U:ATU12345678-K1")

    val exported = Journal.create(File(folder, "till.journal"), "KASSE-1", device).use { journal ->
        printAll(journal.receipt())
        val threads = Executors.newFixedThreadPool(4)
        try {
            threads.invokeAll((1..4).map { Callable { checkout(journal, it) } }).forEach { it.get() }
        } finally {
            threads.shutdown()
        }
        File(folder, "last-receipt.png").writeBytes(journal.receipt().receipt.qrPng())
        journal.export(folder)
    }

    verify(exported.exportFile, Keys(container = exported.keyFile.readBytes())).use { audited ->
        println(audited.text(Language.ENGLISH))
        if (audited.report().verdict != Verdict.VALID) exitProcess(1)
    }
}

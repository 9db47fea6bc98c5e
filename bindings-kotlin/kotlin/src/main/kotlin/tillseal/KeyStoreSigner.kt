package tillseal

import java.security.KeyPair
import java.security.Signature
import java.security.cert.Certificate as JavaCertificate

/**
 * Signs with a P-256 key of any Java security provider, such as the Android Keystore.
 *
 * @param chain the key's certificate and then those of its issuers. A closed system needs none.
 */
class KeyStoreSigner @JvmOverloads constructor(
    private val keys: KeyPair,
    private val chain: List<JavaCertificate> = emptyList(),
) : Signer {
    override fun identity(): SignerIdentity {
        val certificates = chain.map { readCertificate(it.encoded) }
        return SignerIdentity(keys.public.encoded, certificates.firstOrNull(), certificates.drop(1))
    }

    override fun sign(payload: Payload): ByteArray = with(Signature.getInstance("SHA256withECDSA")) {
        initSign(keys.private)
        update(payload.signingInput)
        sign()
    }
}

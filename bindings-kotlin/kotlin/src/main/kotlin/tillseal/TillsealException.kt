package tillseal

import java.io.IOException
import java.util.concurrent.CancellationException
import java.util.concurrent.TimeoutException

/** Why a call failed. [message] is in English, and [localizedMessage] follows the default locale. */
sealed class TillsealException(internal val problem: FfiProblem) : Exception(problem.wording.english) {
    /** The stable code, `family.detail`. */
    val code: String get() = problem.code

    /** What is wrong, and what to do, in both languages. It never holds a PIN or a key. */
    val wording: Wording get() = problem.wording

    /** Only what is wrong. */
    val reason: Wording get() = problem.reason

    /** Only what to do. */
    val advice: Wording get() = problem.advice

    /** The file, and the place in it, as far as they are known. */
    val position: ErrorPosition get() = problem.position

    /**
     * Whether the receipt may be stored in spite of this failure. Do not book it anew then: look
     * up its request id, or repeat the order with that id.
     */
    val mayBeStored: Boolean get() = problem.mayBeStored

    override fun getLocalizedMessage(): String = wording.localized

    /** An argument, or the content of a file, is unfit. */
    class Input internal constructor(problem: FfiProblem) : TillsealException(problem)

    /** A file cannot be read or written. */
    class Io internal constructor(problem: FfiProblem) : TillsealException(problem)

    /** Something had to be signed, and no device did, for the reasons in [failures]. */
    class NotSigned internal constructor(problem: FfiProblem, val failures: List<Failure>) : TillsealException(problem)

    /** The clock is implausible. Correct it, or say what to do with [Order.clock]. */
    class ClockJump internal constructor(problem: FfiProblem) : TillsealException(problem)

    /** The register refuses, as when it is closed or the receipt number is used, or its store fails. */
    class Register internal constructor(problem: FfiProblem) : TillsealException(problem)

    /** The journal refuses, or its storage fails. No stored receipt is lost. */
    class Journal internal constructor(problem: FfiProblem) : TillsealException(problem)

    /** The TIM refuses, or cannot be reached. */
    class Tim internal constructor(problem: FfiProblem) : TillsealException(problem)

    /** The terminal refuses, or cannot be reached. */
    class Terminal internal constructor(problem: FfiProblem) : TillsealException(problem)

    /** The terminal showed a certificate that is not trusted, whose SHA-256 digest is [fingerprint]. */
    class Untrusted internal constructor(problem: FfiProblem, val fingerprint: String) : TillsealException(problem)

    /** The generated code makes each exception through this. */
    internal companion object : UniffiRustCallStatusErrorHandler<TillsealException> {
        override fun lift(error_buf: RustBuffer.ByValue): TillsealException = FfiConverterTypeTillsealError.lift(error_buf)

        fun of(problem: FfiProblem): TillsealException = when (val kind = problem.kind) {
            ProblemKind.Input -> Input(problem)
            ProblemKind.Io -> Io(problem)
            is ProblemKind.NotSigned -> NotSigned(problem, kind.failures)
            ProblemKind.ClockJump -> ClockJump(problem)
            ProblemKind.Register -> Register(problem)
            ProblemKind.Journal -> Journal(problem)
            ProblemKind.Tim -> Tim(problem)
            ProblemKind.Terminal -> Terminal(problem)
            is ProblemKind.Untrusted -> Untrusted(problem, kind.fingerprint)
        }
    }
}

/** What the app's own code threw, as `thrown` in callback.rs reads it. A wrapped cause counts too. */
internal fun describeThrown(thrown: Throwable): String {
    val causes = generateSequence(thrown) { it.cause }.take(16)
    val code = causes.firstNotNullOfOrNull {
        when (it) {
            is TillsealException -> it.code
            is CardException.Unusable -> "card.unusable"
            is IOException, is TimeoutException, is CancellationException, is CardException -> "io"
            else -> null
        }
    }
    // The way through bytes replaces half a surrogate pair, which could not cross.
    return "${code ?: "bug"}\n${thrown.toString().lines().first()}".encodeToByteArray().decodeToString()
}

# JNA finds structures, their fields, callbacks and native methods by reflection.
-keepattributes RuntimeVisibleAnnotations
-keep class com.sun.jna.** { *; }
-keep class tillseal.** extends com.sun.jna.** { *; }
-keep class tillseal.** implements com.sun.jna.** { *; }
-keep class tillseal.UniffiLib, tillseal.IntegrityCheckingUniffiLib { *; }

# JNA refers to AWT, which Android lacks, in code that is never run there.
-dontwarn java.awt.**

// scripts/build-android makes the generated source and the native libraries, and then runs this.

import org.jetbrains.kotlin.gradle.dsl.JvmTarget

plugins {
    id("com.android.library") version "8.10.1"
    kotlin("android") version "2.2.20"
}

val cargoTarget = file(providers.gradleProperty("cargoTarget").getOrElse("../../target"))
layout.buildDirectory.set(cargoTarget.resolve("android/build"))

android {
    // The Android plugin wants a dot here. The classes are in the package `tillseal`.
    namespace = "tillseal.android"
    compileSdk = 35

    defaultConfig {
        // The first with java.time.
        minSdk = 26
        consumerProguardFiles("consumer-rules.pro")
    }

    sourceSets.getByName("main") {
        java.srcDirs("../kotlin/src/main/kotlin", cargoTarget.resolve("uniffi/kotlin"))
        jniLibs.srcDir(cargoTarget.resolve("android/jniLibs"))
    }

    compileOptions {
        sourceCompatibility = JavaVersion.VERSION_1_8
        targetCompatibility = JavaVersion.VERSION_1_8
    }
}

kotlin.compilerOptions.jvmTarget.set(JvmTarget.JVM_1_8)

dependencies {
    // From this version on, JNA's own native library is aligned to pages of 16 KB.
    api("net.java.dev.jna:jna:5.17.0@aar")
}

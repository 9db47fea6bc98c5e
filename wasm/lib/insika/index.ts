/** INSIKA: the TIM card that signs bookings and daily reports. */

export * from "./client.js";
export * from "./emulator.js";
export * from "./record.js";
export * from "./sale.js";

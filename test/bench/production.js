// MobX reads this as it loads, so an entry point imports this file first.
process.env.NODE_ENV = "production";

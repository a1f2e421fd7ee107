fn main() -> std::process::ExitCode {
    bedwave::main()
}

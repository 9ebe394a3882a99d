export const source = `# Reads command lines. Help, messages and exit statuses are left to the program.

func refusal(code, message, index, token) {
    return {"ok": false, "error": {"code": code, "message": message, "index": index, "token": token}}
}

func is_long(word) {
    return starts_with(word, "--")
}

# The word's two sides around its first "=". Without one, the second is null.
func sides(word) {
    let at = index_of(word, "=")
    if at < 0 { return [word, null] }
    return [substring(word, 0, at), substring(word, at + 1)]
}

# The options by each way of writing them. Of two with one spelling, the earlier wins.
func spellings(spec) {
    mut known = {}
    for option in reverse(spec) {
        known["--" + option["name"]] = option
        let short = get_default(option, "short", "")
        if is_string(short) && short != "" { known[short] = option }
    }
    return known
}

# Ok([name, value, words used]) for the option at the index, or Err([code, message]).
func read_option(argv, index, known) {
    mut parts = [argv[index], null]
    if is_long(argv[index]) { parts = sides(argv[index]) }
    let [spelling, attached] = parts
    if !has_key(known, spelling) { return Err(["unknown_option", "unknown option"]) }

    let option = known[spelling]
    let name = option["name"]
    if option["kind"] == "bool" {
        if attached == null || attached == "true" { return Ok([name, true, 1]) }
        if attached == "false" { return Ok([name, false, 1]) }
        return Err(["invalid_boolean", "boolean flags accept only true or false"])
    }
    if attached == "" && get_default(option, "allow_empty", false) != true {
        return Err(["missing_value", "option value cannot be empty"])
    }
    if attached != null { return Ok([name, attached, 1]) }
    if index + 1 == len(argv) { return Err(["missing_value", "option requires a value"]) }
    if has_key(known, argv[index + 1]) {
        return Err(["missing_value", "option requires a value before the next flag"])
    }
    return Ok([name, argv[index + 1], 2])
}

export func parse(argv, spec) {
    if !is_array(argv) { return refusal("invalid_argv", "argv must be an array", 0, "") }
    if !is_array(spec) { return refusal("invalid_spec", "spec must be an array", 0, "") }

    let known = spellings(spec)
    mut words = []
    mut occurrences = []
    mut index = 0
    while index < len(argv) && argv[index] != "--" {
        if argv[index] == "-" || !starts_with(argv[index], "-") {
            words = push(words, argv[index])
            index += 1
            continue
        }
        match read_option(argv, index, known) {
            case Ok(found): {
                let [name, value, used] = found
                occurrences = push(occurrences, {"name": name, "value": value, "index": index})
                index += used
            }
            case Err(why): { return refusal(why[0], why[1], index, argv[index]) }
        }
    }
    words = concat(words, skip(argv, index + 1))

    mut options = {}
    for given in occurrences { options[given["name"]] = given["value"] }
    for option in spec {
        let name = option["name"]
        if has_key(options, name) { continue }
        if get_default(option, "default", null) != null {
            options[name] = option["default"]
        } else if option["kind"] == "bool" {
            options[name] = false
        } else if get_default(option, "required", false) == true {
            return refusal("missing_required", "required option is missing: " + name, len(argv), "")
        }
    }

    mut command = null
    if len(words) > 0 { command = words[0] }
    return {
        "ok": true,
        "value": {"command": command, "positionals": skip(words, 1), "options": options, "occurrences": occurrences}
    }
}

# Splits words into positionals and flags. For a flag and the word that could be its value, or null,
# read_flag gives [key, value, words used].
func scan(words, read_flag) {
    mut positionals = []
    mut flags = {}
    mut index = 0
    while index < len(words) {
        if !is_long(words[index]) {
            positionals = push(positionals, words[index])
            index += 1
            continue
        }
        mut next = null
        if index + 1 < len(words) && !is_long(words[index + 1]) { next = words[index + 1] }
        let [key, value, used] = read_flag(words[index], next)
        flags[key] = value
        index += used
    }
    return {"positionals": positionals, "flags": flags}
}

export func parse_cli(argv) {
    if !is_array(argv) || len(argv) == 0 { return parse_cli(["help"]) }
    mut line = scan(skip(argv, 1), func(flag, next) {
        let [key, attached] = sides(flag)
        if attached != null { return [key, attached, 1] }
        if next != null { return [key, next, 2] }
        return [key, true, 1]
    })
    line["command"] = argv[0]
    return line
}

export func parse_args(words, switches) {
    if !is_array(words) || !is_array(switches) { return parse_args([], []) }
    return scan(words, func(flag, next) {
        let key = substring(flag, 2)
        if contains(switches, key) { return [key, true, 1] }
        if next != null { return [key, next, 2] }
        return [key, "", 1]
    })
}

# A line is given as its words, or as what parse_cli or parse_args made of them.
func parsed(line) {
    if is_dict(line) { return line }
    return parse_cli(line)
}

export func has_flag(line, flag) {
    return has_key(parsed(line)["flags"], flag)
}

export func flag_value(line, flag, fallback) {
    return get_default(parsed(line)["flags"], flag, fallback)
}

export func positional_args(line) {
    return parsed(line)["positionals"]
}

export func positional(line, index, fallback) {
    let words = positional_args(line)
    if index < 0 || index >= len(words) { return fallback }
    return words[index]
}

export func parse_subcommand(argv) {
    if is_array(argv) && len(argv) > 0 && !starts_with(argv[0], "-") { return argv[0] }
    return ""
}

export func print_lines(lines) {
    for line in lines { print(to_string(line)) }
}
`;

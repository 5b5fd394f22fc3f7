"""Reading a user's own configuration of nginx, Varnish or Squid."""

import random
import subprocess
import unittest

from live import PROBE, LiveTest

M, G = 1 << 20, 1 << 30


class Reader(LiveTest):
    def read(self, text, *server, name="main.conf"):
        """The settings and the size. What was said on the way is in `self.said`."""
        self.write(name, text)
        done = self.tool(PROBE, name, *server)
        self.said = done.stderr
        return done.stdout.decode().strip()

    def refuses(self, text, message, *server):
        self.write("main.conf", text)
        self.assertIn(message, self.tool(PROBE, "main.conf", *server, status=1).stderr)


class AnyServer(Reader):
    def test_our_own_files_read_back_in_silence(self):
        draw = random.Random(2)
        cases = ["nginx", "varnish", "squid", "squid:policy=gdsf:max_object=12001", "squid:policy=lfuda",
                 "nginx:inactive=1.5h:min_uses=3:max_object=11999", "nginx:inactive=300d:ladder=7000",
                 "varnish:nuke_limit=1000:lru_interval=500ms:default_grace=1m:max_object=5000001:admit=2000",
                 "varnish:admit=4001", "varnish:max_object=100001"]
        for _ in range(15):
            ladder = int(10 ** draw.uniform(0, 7)) | 1
            cases.append(f"nginx:max_object={ladder + 2 * int(10 ** draw.uniform(0, 9))}:ladder={ladder}")
        for settings in cases:
            for size in 3 * M, 2 * G:
                self.assertEqual(self.read(self.config(settings, size)), f"{settings} {size}")
                self.assertEqual(self.said, "")

    def test_another_kind_of_file_is_refused(self):
        self.refuses('c - - [01/Jan/2020:00:00:00 +0000] "GET / HTTP/1.1" 200 5\n', "main.conf: this is no conf")
        self.refuses(b"\0\1\2", "no configuration")
        self.refuses("", "no configuration", "nginx")
        self.refuses("cache_mem 8 MB\n", "configures squid, not nginx", "nginx")

    def test_files_that_include_one_another(self):
        for text, server in ("include *.conf;", "nginx"), ('include "main.conf";', "varnish"), ("include *", "squid"):
            self.refuses(text, "main.conf:1: the files include one another", server)

    def test_damaged_files_end_in_an_answer_or_a_message(self):
        draw = random.Random(3)
        samples = [self.config("nginx:ladder=7000"), self.config("varnish:admit=9:max_object=99"), self.config("squid"),
                   Nginx.SITE, Varnishd.UNIT]
        for _ in range(150):
            text = list(draw.choice(samples))
            for _ in range(draw.randint(1, 6)):
                at = draw.randrange(len(text))
                text[at:at + draw.choice([0, 1, 20])] = draw.choice("{}()\"'\\$;#=, \n9")
            done = subprocess.run([PROBE, self.write("main.conf", "".join(text))], capture_output=True, timeout=60)
            self.assertRegex(done.stdout if done.returncode == 0 else done.stderr, rb"^\S+ \d+|main\.conf")
            self.assertIn(done.returncode, (0, 1))
            self.assertNotRegex(done.stderr, b"Sanitizer|runtime error")


class Nginx(Reader):
    SITE = """events {}
        http {
            # proxy_cache_path /old keys_zone=old:1m max_size=9g;
            proxy_cache_path /a keys_zone=small:1m max_size=512M inactive=1d;
            proxy_cache_path "/b;{" keys_zone=large:1m max_size=2g 'inactive=1h 30m';
            proxy_cache_path /c keys_zone=unused:1m max_size=8g;
            proxy_cache_min_uses 2;
            server {
                proxy_cache large;
                add_header A "#}"; set $b ${host}x;
                access_by_lua_block { local t = {"}", '\\'}', [[}]]} --[[ it's } ]] }
                location /api { proxy_pass http://o; proxy_cache small; proxy_cache_min_uses 9; }
                location /img { proxy_pass http://o; }
                location / { proxy_pass http://o; proxy_cache_min_uses 3; }
            }
        }"""
    ZONE = "proxy_cache_path /a keys_zone=z:1m max_size=1m;\n"

    def test_several_zones_and_blocks(self):
        self.assertEqual(self.read(self.SITE), f"nginx:inactive=1.5h:min_uses=3 {2 * G}")
        self.assertIn("main.conf:5: of 3 zones, the model takes 'large'", self.said)
        self.assertIn("main.conf:13: proxy_cache_min_uses differs in this block", self.said)
        self.assertIn("main.conf:14: remove this line", self.said)

    def test_units_of_time(self):
        for theirs, ours in ("45", "45s"), ("1M", "30d"), ("1y", "365d"), ("1w1d", "8d"), ("2h30m", "2.5h"):
            self.assertEqual(self.read(f"proxy_cache_path /a keys_zone=z:1m max_size=7k inactive={theirs};"),
                             f"nginx:inactive={ours} 7168")

    def test_includes_start_beside_the_main_file(self):
        self.write("e[t]c/conf.d/cache.conf", self.ZONE + "include uses;\r\n")
        self.write("e[t]c/uses", "proxy_cache_min_uses 4; proxy_cache z;")
        self.write("e[t]c/empty/.keep", "")
        text = "http { include conf.d/*.conf; include empty/*;\ninclude gone;\ninclude lost/*; }"
        self.assertEqual(self.read(text, name="e[t]c/nginx.conf"), f"nginx:min_uses=4 {M}")
        self.assertRegex(self.said, r"^\S+:2: cannot find \S+gone;.*\n\S+:3: cannot find \S+lost/\*;.*\n$")

    def test_the_output_of_nginx_t(self):
        text = ("nginx: configuration file /x/nginx.conf test is successful\n"
                "# configuration file /x/nginx.conf:\nhttp { include /x/d/*.conf; include more; }\n\n"
                f"# configuration file /x/d/a.conf:\n{self.ZONE}\n"
                "# configuration file /x/more:\nproxy_cache z; proxy_cache_min_uses 5;\n")
        self.assertEqual((self.read(text), self.said), (f"nginx:min_uses=5 {M}", ""))

    def test_size_rules_in_other_spellings(self):
        for entries, largest in (('"~^[0-9]{7,}$" 1; default 0;', 999999), (r'"~\d{6}" yes; ~^[5-9]....$ 1;', 49999),
                                 (r'default 1; "" 0; "~^\d{1,4}$" "";', 9999)):
            text = (f"{self.ZONE} map $upstream_http_content_length $big {{ {entries} }}\n"
                    "map $big $skip { default $big; } proxy_no_cache $skip;")
            self.assertEqual((self.read(text), self.said), (f"nginx:max_object={largest} {M}", ""))

    def test_a_rule_that_is_not_understood_is_said(self):
        for source, entries in (("", r'"~^\d{5}$" 1;'), ("", r'"~^(?!1)\d{5,}" 1;'), ("$uri", r'"~\d{5}" 1;'),
                                ("", r'"~^\d{1,3}$" 1;'), (":$request_id", r'"~\d{5}:[0-7]" 1;')):
            text = f"{self.ZONE} map $upstream_http_content_length{source} $big {{ {entries} }}\nproxy_no_cache $big;"
            self.assertEqual(self.read(text), f"nginx {M}")
            self.assertIn("main.conf:3: the model leaves out this rule on sizes", self.said)

    def test_an_inner_proxy_no_cache_replaces_ours(self):
        self.write("mine.conf", self.config("nginx:max_object=999", "1M"))
        text = "http { include mine.conf; server { location / { proxy_pass http://o; proxy_cache mine; %s } } }"
        self.assertEqual(self.read(text % ""), f"nginx:max_object=999 {M}")
        self.assertEqual(self.read(text % "proxy_no_cache $cookie_a;"), f"nginx {M}")
        self.assertIn("add $mine_skip", self.said)
        self.assertEqual(self.read(text % "proxy_no_cache $cookie_a $mine_skip;"), f"nginx:max_object=999 {M}")

    def test_what_else_bears_on_the_cache(self):
        self.assertEqual(self.read(self.ZONE + "proxy_cache_lock on; proxy_cache_valid 1h; slice 1m;"),
                         f"nginx {M} lock")
        self.assertRegex(self.said, "(?s)leaves out slice.*--ttl, not from proxy_cache_valid")
        self.assertEqual(self.read("server { fastcgi_cache z; fastcgi_cache_min_uses 2; }\n"
                                   "fastcgi_cache_path /a keys_zone=z:1m inactive=1h;"),
                         "nginx:inactive=1h:min_uses=2 0")
        self.assertRegex(self.said, "(?s)no max_size.*change each to fastcgi_")
        self.assertEqual(self.read("server { proxy_cache z; proxy_cache_min_uses 2; }"), "nginx:min_uses=2 0")
        self.assertIn("no proxy_cache_path", self.said)

    def test_faults_have_a_line(self):
        for text, message in (("http {\n", "1: this block does not end"), ("http {}\n}", "2: this brace"),
                              ("http {\n a b }", "2: this directive lacks"), ('http {\n a "b; }', "2: this quotation"),
                              ("\nproxy_cache_path /a keys_zone=z:1m inactive=soon;", "2: 'soon' is no value"),
                              ("proxy_cache_path /a keys_zone=z:1m max_size=${SIZE};", "1: '${SIZE}' is no value")):
            self.refuses(text, f"main.conf:{message}")


class Varnishd(Reader):
    UNIT = """[Unit]
Description=Our site's cache
[Service]
ExecStart=/usr/sbin/varnishd -s malloc,1g
ExecStart=
# ExecStart=/usr/sbin/varnishd -s malloc,2g
ExecStart=/usr/sbin/varnishd \\
    -j unix,user=vcache -F -a :6081 \\
    -f site.vcl \\
    -s main=malloc,${SIZE} $MORE
Environment=SIZE=256m "MORE=-p nuke_limit=7 -plru_interval=5"
ExecReload=/usr/share/varnish/varnishreload
"""

    def test_a_unit_and_the_vcl_that_it_names(self):
        self.write("site.vcl", "vcl 4.1; sub vcl_backend_response { set beresp.grace = 1h; }")
        self.assertEqual((self.read(self.UNIT), self.said),
                         (f"varnish:nuke_limit=7:lru_interval=5s:default_grace=1h {256 * M}", ""))

    def test_command_lines_and_variables(self):
        for text, size in (("varnishd -a :80", 100 * M), ("-s malloc,1.5G", 3 * G // 2),
                           ("#!/bin/sh\nexec /opt/varnishd -s 'default,64MB' # it's -s malloc,1g\n", 64 * M),
                           ('S=2G\nDAEMON_OPTS="-a :80 \\\n -s malloc,$S"\n', 2 * G),
                           ('VARNISH_STORAGE="malloc,3m"\nDAEMON_OPTS=""\n', 3 * M)):
            self.assertEqual((self.read(text), self.said), (f"varnish {size}", ""), text)

    def test_what_is_not_modelled_is_said(self):
        self.assertEqual(self.read("varnishd -s malloc,1g -s b=file,/x,2g -s Transient=malloc,1g -t 60 -f gone.vcl"),
                         f"varnish {3 * G}")
        self.assertRegex(self.said, "(?s)not of file.*adds the storages.*cap on Transient.*--ttl.*cannot find gone")
        self.assertEqual(self.read("varnishd -s malloc,$SIZE"), "varnish 0")
        self.assertIn("cannot tell what malloc,$SIZE stands for", self.said)
        self.refuses("\nvarnishd -p nuke_limit=many", "main.conf:2: 'many' is no value for nuke_limit")


class Vcl(Reader):
    SIZE = "std.integer(beresp.http.Content-Length, 0)"

    def rule(self, code):
        return self.read(f"vcl 4.1;\nsub vcl_backend_response {{\n{code}\n}}").split()[0]

    def test_size_rules_in_other_spellings(self):
        for condition, largest in ((f"{self.SIZE} >= 5000", 4999), ('beresp.http.content-length ~ "[0-9]{6,}"', 99999),
                                   ("beresp.http.Content-Length && std.bytes(beresp.http.Content-Length, 0B) >= 1KB",
                                    1023)):
            self.assertEqual(self.rule(f"if ({condition}) {{ set beresp.uncacheable = true; return (deliver); }}"),
                             f"varnish:max_object={largest}")

    def test_comments_and_strings_hold_no_rule(self):
        rule = f"if ({self.SIZE} > 9) {{ return (pass(1s)); }}"
        self.assertEqual(self.rule(f'# {rule}\n// {rule}\n/* {rule} */ set beresp.http.A = {{"{rule}"}};'), "varnish")
        self.assertIn("does not show varnishd's options", self.said)

    def test_a_rule_that_is_not_understood_is_said(self):
        rule = f"if ({self.SIZE} > 9) {{ return (pass(1s)); }}"
        for code in (f'if (bereq.url ~ "a") {{ {rule} }}', f"if (bereq.is_bgfetch) {{}} else {rule}",
                     rule.replace(">", "<"), rule.replace("return (pass(1s))", "set beresp.do_stream = true"),
                     "if (beresp.status == 200) { set beresp.grace = 1h; }"):
            self.assertEqual(self.rule(code), "varnish")
            self.assertIn("main.conf:3: the model leaves out this", self.said)

    def test_an_earlier_return_skips_our_file(self):
        self.write("mine.vcl", self.config("varnish:admit=999"))
        text = 'vcl 4.1; sub vcl_backend_response { %s } include "mine.vcl";'
        for code, settings in (("", ":admit=999"), ("return (deliver);", ""),
                               ("call mine_admit; return (deliver);", ":admit=999")):
            self.assertEqual(self.read(text % code), f"varnish{settings} 0")

    def test_faults_have_a_line(self):
        self.refuses("vcl 4.1;\nsub a {\n", "main.conf:2: this bracket")
        self.refuses("vcl 4.1;\n/* a", "main.conf:2: this string or comment")


class Squid(Reader):
    def test_order_includes_and_units(self):
        self.write("conf.d/a.conf", "cache_dir aufs /a \\\n 100 16 256 # old: 5\n")
        text = ("cache_mem 0\n#cache_dir ufs /b 9 1 1\ncache_replacement_policy\theap GDSF\ninclude conf.d/*.conf\n"
                "maximum_object_size 1.5 KB\nif false\nmaximum_object_size 1 GB\nendif\n")
        self.assertEqual((self.read(text), self.said), (f"squid:policy=gdsf:max_object=1536 {100 * M}", ""))

    def test_a_policy_after_the_directory_has_no_effect(self):
        self.assertEqual(self.read("cache_dir ufs /a 1 1 1\ncache_replacement_policy heap LFUDA\n"), f"squid {M}")
        self.assertRegex(self.said, "(?s)256M of cache_mem.*main.conf:2: this policy has no effect")

    def test_several_directories_or_none(self):
        self.assertEqual(self.read("cache_dir rock /a 1 max-size=99\ncache_dir ufs /b 2 1 1 max-size=999\n"
                                   "cache deny a"), f"squid:max_object=999 {3 * M}")
        self.assertRegex(self.said, '(?s)not of rock.*adds the directories up.*"cache deny"')
        self.assertEqual(self.read("http_port 3128\nmaximum_object_size_in_memory 99 bytes"),
                         f"squid:max_object=99 {256 * M}")
        self.assertIn("in memory", self.said)

    def test_faults_have_a_line(self):
        self.refuses("\ncache_dir ufs /a lots 1 1", "main.conf:2: 'lots' is no value for cache_dir")
        self.refuses("cache_replacement_policy heap MRU", "main.conf:1: 'MRU' is no value")
        self.refuses("cache_mem 5 pints", "main.conf:1: 'pints' is no value")


if __name__ == "__main__":
    unittest.main()

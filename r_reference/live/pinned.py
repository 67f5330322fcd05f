"""The fingerprints of the functions that EQUIVALENT may rest on. No command writes this file.

A fingerprint is the SHA-256 of a function's parse tree. A function that assigns with ``=`` has two:
as it is written, and with ``<-`` throughout. "published" is the GitHub repository
``hinrich62/hatchmark2`` at commit 6c82d35; ``hinrich62/rrs`` has the appendix's functions.
"""

PINNED: dict[str, dict[str, dict[str, str]]] = {
    "rrs": {
        "rrs.main": {
            "4c7279aa3bf46459ed958d77de7248c69d2a33ae49e92a83ab08dd0f0190ecf5": "appendix"
        },
        "check.inputs": {
            "84b72c52461a2cb2eafc8f2cb90ab9da5bc035a65772974ae591a15a4c58bf03": "appendix"
        },
        "rrs": {"6621a08e26bc023f8a42d9a2317c4e7e4cb1866187c24d2cfd98742922e7cf71": "appendix"},
        "get.estimate": {
            "543d9d6a0eeca9a30db923963282ea05b0d3cb73d2a02c1ebc851140791dd857": "appendix"
        },
        "rrs2": {"923f8099758388e852db0734d5cad396ee2341b347c3e52019bc42a5055f9020": "appendix"},
    },
    "rrs2": {
        "rrs2.main": {
            "d1588f8de5f94cb62ea730c0bd754da940cc3a61b299c45da064ba59b123e6ae": "appendix"
        },
        "check.inputs": {
            "92304822c9a1a37971a4d085565ba905b2211ffaa6e5ed735dff21e4c8b41917": "appendix"
        },
        "rrs2": {"d52cb984774d0bb9d743dc5a7b38aead02a580ad456609aa1c33fa1b2ce543f8": "appendix"},
        "get.estimate": {
            "c1d8983610b4e43da65d901c7edfafa94fa7e6de71fe66989018a19369a487fc": "appendix"
        },
        "rrs2.monte": {
            "97b694805aef45423bbc9e91d5117473a1e626ee1c6d249d754bfb93536b3428": "appendix"
        },
    },
    "rrs2e": {
        "rrs2e.main": {
            "64652331b49437905a1ba2b84b34125a3090d26a15ebee14ece4308694e1aa05": "appendix"
        },
        "check.inputs": {
            "bf1453d5108ca6e9d813498ff2aefe3f29bdaa6e19e9bcc04bcab8821a06f1cb": "appendix"
        },
        "rrs2e": {"d6690936bd1ef888e8db7cb267f3094ddf5054b8d86bca8335e742ace222b0d5": "appendix"},
        "get.estimate": {
            "3dd66674b488becfe84f092efe01e3e05d5b8f4265cc213a96d8bbe93fae3f7d": "appendix"
        },
        "rrs2e.boot": {
            "f5d16861d64b935db16d40fa4f73ca1001a925235e9654ccd0e5489717baa17f": "appendix"
        },
    },
    "hatchmark2": {
        "phos.mhatch.estimates1": {
            "44e33011dd32b8b4c0a4658b38feea31bfa1187db2ae7dcf841e792e8ee35122": "appendix",
            "acacf17686a381f5025c7c5924c653543d8333013083024fdf752dcf940198d4": "appendix",
            "834a74fb4de2de37022877bb4dfa981775e91e6d9c8f28b002acb4581b37963f": "published",
            "654d0dca5468a296ae90f63f37f02ba4b15219fe61a518bafed47d585266935a": "published",
        },
        "phos.mhatch.estimates2": {
            "3edc26fd2b61a556fba3eb89f6cd423f7ba7610630a3c2b9747233e401e93f18": "appendix",
            "1104882775711532117478a50dab63861b502fb6cfdef8afb44ac90e489f23a9": "appendix",
            "cb483786fbe42ec869f67515c0a7cfeb1a8aaf5cb290f13734f4af1f32d16d29": "published",
            "6a6a1419f16e56021ff8a04d5f8faf5e9cadf6d6d1bfe229e21bec34dfc66a71": "published",
        },
        "get.nhoshat": {
            "093dcf532991a8450a1e01e1fdd7599023b1ae00cfe019dcb3e329c308ee16c5": "appendix"
        },
        "phos.estimates1": {
            "ea289724c82f06155f85d89279c37f0bf9d1ece40d6e2e7b6782733c84e7d41e": "appendix",
            "5a008001ac7dc7e85b02e98a2d94a3775479e06ea712301eb0d3691824445bc8": "published",
        },
        "phos.estimates2": {
            "c4bfd3e99c3a07e23c77a092aa6c3e552e9191897f24173396f7aa583617aa89": "appendix",
            "bc5b6de662c8f745abbb9acaba1204ec081480e3caf7a3f7b27cabdf4bf3c3ce": "published",
        },
    },
}

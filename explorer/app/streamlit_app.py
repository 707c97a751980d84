"""The app's entry script, for `stdn` and for `streamlit run`.

It has a folder to itself: beside a folder named `pages`, Streamlit would answer a new server's first
deep link with that page alone. Streamlit also reads `.streamlit/config.toml` from here.
"""

from explorer.app import message_cache, shell

with message_cache.only_sure_references():
    shell.run()

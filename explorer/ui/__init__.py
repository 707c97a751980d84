"""The parts that pages are made of. This package and the pages are all that know Streamlit."""

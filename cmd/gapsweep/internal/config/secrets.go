package config

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

var secretKeys = []string{"token", "user", "password"}

// withoutSecrets returns a config file as it is, unless it holds a login to the broker. It is then
// written anew, without that, and without comments, where an earlier password may have been left.
func withoutSecrets(content []byte) ([]byte, error) {
	var root yaml.Node
	if err := yaml.Unmarshal(content, &root); err != nil || len(root.Content) == 0 {
		return content, err
	}
	var settings map[string]yaml.Node
	if err := root.Decode(&settings); err != nil {
		return nil, err
	}
	found := false
	for key, node := range settings {
		texts, _ := items(key, &node)                                                                            // the keys that take no text hold no secret
		if slices.Contains(secretKeys, key) || key == "nats" && strings.Contains(strings.Join(texts, ""), "@") { // a URL may hold a login
			found = true
			blank(&root, resolved(&node))
		}
	}
	if !found {
		return content, nil
	}
	return yaml.Marshal(&root)
}

// blank empties the value at the secret's place in the file, and drops all comments.
func blank(node, secret *yaml.Node) {
	node.HeadComment, node.LineComment, node.FootComment = "", "", ""
	if node.Kind == secret.Kind && node.Line == secret.Line && node.Column == secret.Column {
		*node = yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null", Anchor: node.Anchor}
	}
	for _, child := range node.Content {
		blank(child, secret)
	}
}

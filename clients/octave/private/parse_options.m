function options = parse_options(name, options, given)
% Replaces fields of OPTIONS by the pairs in GIVEN. An empty value leaves the default.
  for k = find(cellfun(@(each) isa(each, 'string'), given(:)'))
    % In MATLAB, double quotes make an object of their own.
    given{k} = char(given{k});
  end
  for k = 1:2:numel(given)
    key = given{k};
    if ~ischar(key) || k == numel(given)
      error('qbd:invalid', '%s: options come in pairs of a name and a value', name);
    end
    if ~isfield(options, key)
      error('qbd:invalid', '%s: the option %s is not supported; there are %s', name, key, ...
            strjoin(fieldnames(options)', ', '));
    end
    if isempty(given{k + 1})
      continue
    end
    if ischar(given{k + 1}) ~= ischar(options.(key))
      error('qbd:invalid', '%s: the value of %s has the wrong type', name, key);
    end
    options.(key) = given{k + 1};
  end
end
